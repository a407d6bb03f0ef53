%% The whole scanner. The other files go in at their insertions.
/* A scanner made by lathe-lex. Change the rules, not this file. */
%insert top

/* Programs test these to learn which interface their scanner has. */
#define FLEX_SCANNER
#define YY_FLEX_MAJOR_VERSION 2
#define YY_FLEX_MINOR_VERSION 6
#define YY_FLEX_SUBMINOR_VERSION 4
%if lex-compat
#define YY_FLEX_LEX_COMPAT
%end
%insert renamings

%insert types.h

#if !defined __cplusplus && !defined _POSIX_C_SOURCE && !defined fileno
int fileno(FILE *);
#endif

#ifdef __GNUC__
#define YY_MAY_BE_UNUSED __attribute__((__unused__))
#define yynoreturn __attribute__((__noreturn__))
#else
#define YY_MAY_BE_UNUSED
#define yynoreturn
#endif
#define yyconst const

%if reentrant
#define yyin yyg->yyin_r
#define yyout yyg->yyout_r
#define yytext yyg->yytext_r
#define yyleng yyg->yyleng_r
#define yyextra yyg->yyextra_r
#define yy_flex_debug yyg->yy_flex_debug_r
#define yylineno (YY_CURRENT_BUFFER->yy_bs_lineno)
#define yycolumn (YY_CURRENT_BUFFER->yy_bs_column)
%else
FILE *yyin, *yyout;
%if !array
char *yytext;
%end
int yyleng;
int yylineno = 1;
extern int yy_flex_debug;
int yy_flex_debug = @debug@;

%insert state.h
%end

/* What actions can use. */
#define BEGIN yyg->yy_condition =
#define YY_START (+yyg->yy_condition)
#define YYSTATE YY_START
#define YY_NULL 0
#define YY_END_OF_BUFFER_CHAR 0
#define YY_CURRENT_BUFFER (yyg->yy_current_buffer)
#define YY_CURRENT_BUFFER_LVALUE YY_CURRENT_BUFFER
#define YY_FLUSH_BUFFER yy_flush_buffer(YY_CURRENT_BUFFER, yyscanner)
#define YY_NEW_FILE yyrestart(yyin, yyscanner)
#define YY_AT_BOL() (YY_CURRENT_BUFFER->yy_at_bol)
#define yy_new_buffer yy_create_buffer
#define yy_set_bol(yy_flag) { yy_need_buffer(yyscanner)->yy_at_bol = (yy_flag) != 0; }
#define yy_set_interactive(yy_flag) { yy_need_buffer(yyscanner)->yy_is_interactive = (yy_flag); }
#define yyless(yy_length) yy_give_back((int) (yy_length), yyg)
%if unput
#define unput(yy_byte) yyunput(yy_byte, yytext, yyscanner)
%end
%if yymore
%if array
#define yymore() (yyg->yy_more_flag = 1, yyg->yy_more_len = (int) strlen(yytext))
%else
#define yymore() (yyg->yy_more_flag = 1)
%end
%end
%if reject
#define REJECT { goto yy_reject; }
%end
%if !yywrap
#define yywrap(yyscanner) 1
%end

static YY_BUFFER_STATE yy_need_buffer(yyscan_t yyscanner);
static void yy_give_back(int, yyscan_t yyscanner) YY_MAY_BE_UNUSED;
static void yy_fatal_error(const char *, yyscan_t yyscanner) yynoreturn YY_MAY_BE_UNUSED;
%if unput
static void yyunput(int, char *, yyscan_t yyscanner) YY_MAY_BE_UNUSED;
%end
%if stack yy_push_state
static void yy_push_state(int, yyscan_t yyscanner) YY_MAY_BE_UNUSED;
%end
%if stack yy_pop_state
static void yy_pop_state(yyscan_t yyscanner) YY_MAY_BE_UNUSED;
%end
%if stack yy_top_state
static int yy_top_state(yyscan_t yyscanner) YY_MAY_BE_UNUSED;
%end

%insert tables
%insert definitions

%insert conditions

%if unistd
#ifndef YY_NO_UNISTD_H
#include <unistd.h>
#endif

%end
%insert accessors.h

%if array
#ifndef YYLMAX
#define YYLMAX 8192
#endif
%if !reentrant
char yytext[YYLMAX];
%end

%end
%if reentrant
struct yyguts_t {
    YY_EXTRA_TYPE yyextra_r;
    FILE *yyin_r, *yyout_r;
%if array
    char yytext_r[YYLMAX];
%else
    char *yytext_r;
%end
    int yyleng_r;
    int yy_flex_debug_r;
%if bison-bridge
    YYSTYPE *yylval_r;
#define yylval yyg->yylval_r
%end
%if bison-locations
    YYLTYPE *yylloc_r;
#define yylloc yyg->yylloc_r
%end
%insert state.h
};

%end
/* What the definitions above may have replaced. */
#ifndef YY_READ_BUF_SIZE
#define YY_READ_BUF_SIZE 8192
#endif
#ifndef ECHO
#define ECHO do { if (fwrite(yytext, 1, (size_t) yyleng, yyout)) {} } while (0)
#endif
#ifndef yyterminate
#define yyterminate() return YY_NULL
#endif
#ifndef YY_EXIT_FAILURE
#define YY_EXIT_FAILURE 2
#endif
#ifndef YY_FATAL_ERROR
#define YY_FATAL_ERROR(yy_message) yy_fatal_error(yy_message, yyscanner)
#endif
#ifndef YY_USER_ACTION
#define YY_USER_ACTION
#endif
#ifndef YY_BREAK
#define YY_BREAK break;
#endif
#ifndef YY_DECL
#define YY_DECL_IS_OURS 1
#define YY_DECL int yylex@parameters@
YY_DECL;
#endif

%insert buffers.c

%insert input.c

%insert match.c

%insert accessors.c
%if main

int main(void)
{
%if reentrant
    yyscan_t yyscanner;
    if (yylex_init(&yyscanner) != 0)
        return YY_EXIT_FAILURE;
%end
    yylex(yyscanner);
    return yylex_destroy(yyscanner);
}
%end
%insert epilogue
