/* The tokens of C. It scans the file that it is given several times, and prints a checksum. */
%option noyywrap noinput nounput
%x COMMENT
D   [0-9]
L   [A-Za-z_]
E   [Ee][+-]?{D}+
%%
"/*"                BEGIN COMMENT;
<COMMENT>{
    [^*\n]+|"*"|\n  ;
    "*/"            BEGIN INITIAL;
}
"//".*              ;
^[ \t]*"#"[ \t]*{L}+ return 1;
break               return 2;
case                return 3;
char|short|int|long return 4;
const|volatile      return 5;
continue            return 6;
default             return 7;
do                  return 8;
double|float        return 9;
else                return 10;
enum|struct|union   return 11;
extern|static       return 12;
for                 return 13;
goto                return 14;
if                  return 15;
return              return 16;
signed|unsigned     return 17;
sizeof              return 18;
switch              return 19;
typedef             return 20;
void                return 21;
while               return 22;
{L}({L}|{D})*       return 23;
(0[xX][[:xdigit:]]+|{D}+)[uUlL]* return 24;
({D}+{E}|({D}*"."{D}+|{D}+"."){E}?)[fFlL]? return 25;
L?'(\\.|[^\\'\n])+' return 26;
L?\"(\\.|[^\\"\n])*\" return 27;
([-+*/%&|^<>=!]|"<<"|">>")= return 28;
"..."|"<<"|">>"|"++"|"--"|"->"|"&&"|"||" return 29;
[ \t\r\n]+          ;
.                   return (unsigned char) yytext[0] + 256;
%%
int main(int count, char **arguments)
{
    unsigned long sum = 0;
    int round, token;
    if (count != 2 || !(yyin = fopen(arguments[1], "r")))
        return 1;
    for (round = 0; round < 40; round++) {
        rewind(yyin);
        yyrestart(yyin);
        while ((token = yylex()) != 0)
            sum = sum * 31 + (unsigned long) (token + yyleng + yylineno);
    }
    printf("%lu\n", sum);
    return 0;
}
