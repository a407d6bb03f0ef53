/* Two scanners at once, with bison's arguments and their own input and memory. */
%option reentrant bison-bridge bison-locations yylineno stack noyywrap
%option extra-type="struct source *" noyyalloc noyyfree
%{
struct source { const char *text; int blocks; };
typedef union { long number; } YYSTYPE;
typedef struct { int line, column; } YYLTYPE;
#define YY_INPUT(to, count, most) { (void) (most); count = *yyextra->text ? (to[0] = *yyextra->text++, 1) : YY_NULL; }
#define YY_USER_ACTION yylloc->line = yylineno; yylloc->column = yycolumn; yycolumn += yyleng;
%}
%x INNER
%%
[0-9]+      { yylval->number = atol(yytext); return 'n'; }
"("         yy_push_state(INNER, yyscanner);
<INNER>")"  yy_pop_state(yyscanner);
<INNER>.    return 'i';
a+/b+c      return 't';
twice       { unput('7'); unput('7'); }
skip        { input(yyscanner); yymore(); }
less        { yyless(1); return 'l'; }
\n          return '/';
.           ;
%%
void *yyalloc(yy_size_t size, yyscan_t scanner)
{
    yyget_extra(scanner)->blocks++;
    return malloc(size);
}

void yyfree(void *block, yyscan_t scanner)
{
    yyget_extra(scanner)->blocks -= block != NULL;
    free(block);
}

int main(void)
{
    struct source sources[2] = { { "12 (x)\n345 aabbc\n", 0 }, { "twice less skip\n;\n6", 0 } };
    yyscan_t scanners[2];
    int turn, ended = 0;
    for (turn = 0; turn < 2; turn++)
        yylex_init_extra(&sources[turn], &scanners[turn]);
    for (turn = 0; ended < 2; turn = !turn) {
        YYSTYPE value = { 0 };
        YYLTYPE place = { 0, 0 };
        int token = yylex(&value, &place, scanners[turn]);
        ended = token ? 0 : ended + 1;
        /* A newline is returned before the next byte is read. */
        if (token)
            printf("%d: %c %ld at %d:%d, now line %d, %d unread\n", turn, token, value.number, place.line, place.column,
                   yyget_lineno(scanners[turn]), (int) strlen(sources[turn].text));
    }
    for (turn = 0; turn < 2; turn++) {
        yylex_destroy(scanners[turn]);
        printf("%d blocks left\n", sources[turn].blocks);
    }
    return 0;
}
