%% The types and the functions on buffers, for the scanner and for its header.
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#if defined __STDC_VERSION__ && __STDC_VERSION__ >= 199901L
#include <inttypes.h>
#endif

#ifndef YY_BUF_SIZE
#define YY_BUF_SIZE 16384
#endif

%if reentrant
#ifndef YY_TYPEDEF_YY_SCANNER_T
#define YY_TYPEDEF_YY_SCANNER_T
typedef void *yyscan_t;
#endif

%end
#ifndef YY_TYPEDEF_YY_SIZE_T
#define YY_TYPEDEF_YY_SIZE_T
typedef size_t yy_size_t;
#endif

#ifndef YY_TYPEDEF_YY_BUFFER_STATE
#define YY_TYPEDEF_YY_BUFFER_STATE
typedef struct yy_buffer_state *YY_BUFFER_STATE;
#endif

#ifndef YY_STRUCT_YY_BUFFER_STATE
#define YY_STRUCT_YY_BUFFER_STATE
struct yy_buffer_state {
    FILE *yy_input_file;
    char *yy_ch_buf;       /* The text, with a null byte after it. */
    char *yy_buf_pos;      /* Where to go on when this is the current buffer again. */
    int yy_buf_size;       /* The room for text, */
    int yy_n_chars;        /* and how much of it is taken. */
    int yy_is_our_buffer;  /* Whether the scanner allocated yy_ch_buf. */
    int yy_is_interactive; /* Whether to read a line at a time. */
    int yy_at_bol;         /* Whether the next token begins a line. */
    int yy_bs_lineno;
    int yy_bs_column;
    int yy_fill_buffer;    /* Whether more text can be read; not so for a string. */
    int yy_has_ended;      /* Whether the end of the file has been seen, and is still to be reported. */
};
#endif

%if !reentrant
extern FILE *yyin, *yyout;
%if array
extern char yytext[];
%else
extern char *yytext;
%end
extern int yyleng, yylineno;

%end
void yyrestart(FILE *, yyscan_t yyscanner);
YY_BUFFER_STATE yy_create_buffer(FILE *, int, yyscan_t yyscanner);
void yy_delete_buffer(YY_BUFFER_STATE, yyscan_t yyscanner);
void yy_flush_buffer(YY_BUFFER_STATE, yyscan_t yyscanner);
void yy_switch_to_buffer(YY_BUFFER_STATE, yyscan_t yyscanner);
void yypush_buffer_state(YY_BUFFER_STATE, yyscan_t yyscanner);
void yypop_buffer_state(yyscan_t yyscanner);
YY_BUFFER_STATE yy_scan_buffer(char *, yy_size_t, yyscan_t yyscanner);
YY_BUFFER_STATE yy_scan_bytes(const char *, int, yyscan_t yyscanner);
YY_BUFFER_STATE yy_scan_string(const char *, yyscan_t yyscanner);
void *yyalloc(yy_size_t, yyscan_t yyscanner);
void *yyrealloc(void *, yy_size_t, yyscan_t yyscanner);
void yyfree(void *, yyscan_t yyscanner);
