/* Every form of pattern, and of the file's layout. */
%e 2000
%p 5000
%pointer
%option noyywrap
    static const char *indented = "}";
%{
#define SHOW(name) printf("%s<%s>", name, yytext)
%}
DIGIT     [0-9]
NUMBER    {DIGIT}+("."{DIGIT}*)?
either-or ab|cd
FIRST     ^first
LAST      last$
UNUSED    [never read
%%
    int calls = 0;
%{
    calls++;
%}
{NUMBER}                SHOW("number");
{either-or}+            SHOW("either");
(?i:{either-or})!       SHOW("loud");
{FIRST}                 SHOW("first");
{LAST}                  SHOW("last");
^#.*                    SHOW("line");
x{2}                    |
y{2,}                   | /* a comment */
z{2,3}                  { SHOW("count"); /* } */
                          if (yytext[0] == '}' || *indented != "}"[0]) { puts("'"); }
                        }
    /* A comment between rules,
       of two lines. */
"a \"b\"*"              %{ SHOW("string");
                        %}
\x41\102\t\.            SHOW("escapes");
[]^-]+                  SHOW("bracket");
[[:upper:]]{-}[AEIOU]{+}[_]+ SHOW("consonants");
@[^[:alnum:]\n][[:^space:]] SHOW("negated");
(?x: q r /* and */
     " " s )(?# note)t  SHOW("spaced");
(?s:%.)                 SHOW("any");
u$v|w^                  SHOW("plain");
f/"("                   SHOW("call");
g+/h                    SHOW("fixed tail");
ij/k*l                  SHOW("fixed head");
m+/n+o                  SHOW("variable");
(p|pp)$                 printf("end<%s>%d", yytext, calls);
~
é+                      SHOW("bytes");
%%
int main(void) { return yylex(); }
