/* The statements and expressions of a language like C. The scanner only replays tokens, so the time is the parser's. */
%{
#include <stdio.h>
#include <string.h>
static int yylex(void);
static void yyerror(const char *message) { puts(message); }
static unsigned long checksum;
%}
%union { unsigned long number; const char *text; }
%token <number> NAME NUMBER
%token IF ELSE WHILE RETURN TYPE OR AND EQUAL SHIFT
%type <number> statement statements expression assignment either both equality relation shift sum product unary
%type <number> postfix primary arguments
%precedence ')'
%precedence ELSE
%%
unit : %empty | unit TYPE NAME '(' parameters ')' '{' statements '}' { checksum = checksum * 31 + $8; } ;
parameters : TYPE NAME | parameters ',' TYPE NAME ;
statements : %empty { $$ = 1; } | statements statement { $$ = $1 * 3 + $2; } ;
statement : expression ';'
          | TYPE NAME '=' assignment ';' { $$ = $2 ^ $4; }
          | IF '(' expression ')' statement { $$ = $3 + $5; }
          | IF '(' expression ')' statement ELSE statement { $$ = $3 + $5 - $7; }
          | WHILE '(' expression ')' statement { $$ = $3 * $5; }
          | RETURN expression ';' { $$ = $2; }
          | '{' statements '}' { $$ = $2; }
          | error ';' { $$ = 0; } ;
expression : assignment | expression ',' assignment { $$ = $3; } ;
assignment : either | unary '=' assignment { $$ = $1 + $3; } ;
either : both | either OR both { $$ = $1 | $3; } ;
both : equality | both AND equality { $$ = $1 & $3; } ;
equality : relation | equality EQUAL relation { $$ = $1 == $3; } ;
relation : shift | relation '<' shift { $$ = $1 < $3; } | relation '>' shift { $$ = $1 > $3; } ;
shift : sum | shift SHIFT sum { $$ = $1 << ($3 & 7); } ;
sum : product | sum '+' product { $$ = $1 + $3; } | sum '-' product { $$ = $1 - $3; } ;
product : unary | product '*' unary { $$ = $1 * $3; } ;
unary : postfix | '-' unary { $$ = -$2; } | '!' unary { $$ = !$2; } | '*' unary { $$ = ~$2; } ;
postfix : primary | postfix '[' expression ']' { $$ = $1 + $3; } | postfix '(' arguments ')' { $$ = $1 ^ $3; } ;
arguments : assignment | arguments ',' assignment { $$ = $1 * 5 + $3; } ;
primary : NAME | NUMBER | '(' expression ')' { $$ = $2; } ;
%%
static short tokens[1 << 20];
static int count, position;

static unsigned choose(unsigned choices)
{
    static unsigned seed = 1;
    seed = seed * 1103515245 + 12345;
    return (seed >> 16) % choices;
}

/* Adds the tokens of a pattern. E stands for any expression, S for any statement, and other letters for tokens. */
static void derive(const char *pattern, int depth)
{
    static const char *const expressions[] = {"n", "d", "n", "E+E", "E*E", "E-E", "(E<E)", "n(E,E)", "n[E]", "-E",
                                              "EoE", "EaE", "EqE", "EsE", "!E", "(n=E)"};
    static const char *const statements[] = {"n=E;", "rE;", "tn=E;", "i(E)S", "i(E)SeS", "w(E)S", "{SSS}", "E;"};
    static const char letters[] = "ndiewrtoaqs";
    static const short named[] = {NAME, NUMBER, IF, ELSE, WHILE, RETURN, TYPE, OR, AND, EQUAL, SHIFT};
    for (; *pattern; pattern++) {
        const char *letter = strchr(letters, *pattern);
        if (*pattern == 'E')
            derive(expressions[choose(depth < 4 ? 16 : 3)], depth + 1);
        else if (*pattern == 'S')
            derive(statements[choose(depth < 3 ? 8 : 3)], depth + 1);
        else
            tokens[count++] = letter ? named[letter - letters] : *pattern;
    }
}

static int yylex(void)
{
    yylval.number = position;
    return tokens[position++];
}

int main(void)
{
    while (count < 500000)
        derive("tn(tn,tn){SSSS}", 0);
    for (int round = 0; round < 10; round++) {
        position = 0;
        if (yyparse())
            return 1;
    }
    printf("%lu\n", checksum);
    return 0;
}
