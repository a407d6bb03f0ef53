/* Buffers, yywrap and the accessors, under a prefix. */
%option prefix="calc" never-interactive nounput noinput
%{
static YY_BUFFER_STATE outer;
static int wraps;
static FILE *file_of(const char *text)
{
    FILE *file = tmpfile();
    fputs(text, file);
    rewind(file);
    return file;
}
%}
%%
push        yypush_buffer_state(yy_create_buffer(file_of("pushed deeper back"), 2));
deeper      yypush_buffer_state(yy_create_buffer(file_of("deepest"), YY_BUF_SIZE));
switch      { outer = YY_CURRENT_BUFFER; yy_scan_string("from a string"); }
flush       YY_FLUSH_BUFFER;
^[a-z]+     printf("^%s", yytext);
[a-z]+      printf("(%s)", yytext);
\0+         printf("[%d nulls]", yyleng);
1\0*2       printf("[1 to 2 in %d]", yyleng);
=           return yyleng;
<<EOF>>     {
                if (outer) {
                    yy_delete_buffer(YY_CURRENT_BUFFER);
                    yy_switch_to_buffer(outer);
                    outer = NULL;
                } else {
                    yypop_buffer_state();
                    if (!YY_CURRENT_BUFFER)
                        yyterminate();
                }
            }
%%
int calcwrap(void)
{
    if (wraps == 0)
        return 1;
    wraps--;
    calcin = file_of("wrapped up");
    return 0;
}

int main(void)
{
    char in_place[] = "in place=\0", unended[] = "abc";
    calclex();
    calc_scan_bytes("a\0\0b 1\0\0002 1\0\0", 13);
    calclex();
    printf("%d\n", calc_scan_buffer(unended, sizeof unended) == NULL);
    calc_scan_buffer(in_place, sizeof in_place);
    calclex();
    printf("%s %d %d\n", calcget_text(), calcget_leng(), calctext == in_place + 8);
    calclex_destroy();
    calcset_in(file_of("one=lost"));
    calclex();
    calcrestart(file_of("two flush lost"));
    wraps = 2;
    calclex();
    printf("\n%d %d\n", calcget_out() == stdout, calcget_lineno());
    return calclex_destroy();
}
