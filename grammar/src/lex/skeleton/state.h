int yy_init;                       /* Whether yylex has been called. */
int yy_condition;                  /* The start condition. */
char *yy_token;                    /* Where the token starts in the buffer. */
char *yy_c_buf_p;                  /* The next byte to scan. A null byte there ends the token, */
char yy_hold_char;                 /* and this is the byte that it hides. */
YY_BUFFER_STATE yy_current_buffer;
int yy_has_switched;               /* Whether yywrap chose another buffer. */
YY_BUFFER_STATE *yy_buffer_stack;  /* The buffers that yypush_buffer_state has set aside. */
size_t yy_buffer_stack_top, yy_buffer_stack_max;
%if stack
int *yy_start_stack;               /* The conditions that yy_push_state has set aside. */
int yy_start_stack_ptr;
size_t yy_start_stack_depth;
%end
%if yymore
int yy_more_flag;                  /* Whether the next token is to be added to this one. */
%if array
int yy_more_len, yy_kept_len;      /* How much of yytext the next token keeps, and how much this one kept. */
%end
%end
%if trail
int *yy_trail;                     /* The automaton's state after each byte of the match. */
size_t yy_trail_size;
%end
