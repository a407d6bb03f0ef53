%% A scanner's state: static variables, or the members of a reentrant scanner's structure.
@storage@int yy_init;                       /* Whether yylex has been called. */
@storage@int yy_condition;                  /* The start condition. */
@storage@char *yy_token;                    /* Where the token starts in the buffer. */
@storage@char *yy_c_buf_p;                  /* The next byte to scan. A null byte there ends the token, */
@storage@char yy_hold_char;                 /* and this is the byte that it hides. */
@storage@YY_BUFFER_STATE yy_current_buffer;
@storage@int yy_has_switched;               /* Whether yywrap chose another buffer. */
@storage@YY_BUFFER_STATE *yy_buffer_stack;  /* The buffers that yypush_buffer_state has set aside. */
@storage@size_t yy_buffer_stack_top, yy_buffer_stack_max;
%if stack
@storage@int *yy_start_stack;               /* The conditions that yy_push_state has set aside. */
@storage@int yy_start_stack_ptr;
@storage@size_t yy_start_stack_depth;
%end
%if yymore
@storage@int yy_more_flag;                  /* Whether the next token is to be added to this one. */
%if array
@storage@int yy_more_len, yy_kept_len;      /* How much of yytext the next token keeps, and how much this one kept. */
%end
%end
%if trail
@storage@int *yy_trail;                     /* The automaton's state after each byte of the match. */
@storage@size_t yy_trail_size;
%end
