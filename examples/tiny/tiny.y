/* A compiler for Tiny, which has integer variables, `if`, `while` and `print`. It writes x86-64 assembly as it parses:
   an expression leaves its value on the stack, and an action in the middle of a rule places a jump.

       lathe-yacc -d tiny.y && lathe-lex tiny.l && lathe-cc y.tab.c lex.yy.c -o tiny
       ./tiny primes.tiny primes.s
       lathe-as primes.s -o primes.o && lathe-ld --runtime primes.o -o primes && ./primes
*/
%{
#include <stdio.h>
#include <stdlib.h>

extern FILE *yyin;
extern int yylineno;
int yylex(void);
void yyerror(const char *message);

static const char *source_name;
static FILE *assembly;
static long labels;

#define EMIT(...) fprintf(assembly, __VA_ARGS__)

/* Replaces the two values on top of the stack with what the instructions make of %rax and %rcx. */
static void binary(const char *instructions)
{
    EMIT("\tpop %%rcx; pop %%rax; %s; push %%rax\n", instructions);
}

static void compare(const char *condition)
{
    EMIT("\tpop %%rcx; pop %%rdx; xor %%eax, %%eax; cmp %%rcx, %%rdx; set%s %%al; push %%rax\n", condition);
}

/* A variable needs no declaration: the linker makes one place, set to 0, for each common symbol. */
static void variable(const char *instruction, char *name)
{
    EMIT("\t.comm tiny_%s, 8, 8\n\t%s tiny_%s(%%rip)\n", name, instruction, name);
    free(name);
}
%}

%define parse.error detailed
%union {
    long number;
    char *name;
}
%token <number> NUMBER "number"
%token <name> NAME "name"
%token IF "if" ELSE "else" WHILE "while" PRINT "print"
%token EQUAL "==" UNEQUAL "!=" AT_MOST "<=" AT_LEAST ">="
%type <number> condition
%destructor { free($$); } <name>

%nonassoc "==" "!=" '<' '>' "<=" ">="
%left '+' '-'
%left '*' '/' '%'
%precedence NEGATION

%%

program
    : { EMIT("\t.section .rodata\nformat:\t.string \"%%ld\\n\"\n\t.text\n\t.globl main\nmain:\tpush %%rbp\n"); }
      statements
      { EMIT("\tpop %%rbp; xor %%eax, %%eax; ret\n"); }
    ;

statements : %empty | statements statement ;

block : '{' statements '}' ;

statement
    : NAME '=' expression ';'       { variable("popq", $NAME); }
    | "print" expression ';'        { EMIT("\tpop %%rsi; lea format(%%rip), %%rdi; xor %%eax, %%eax; call printf\n"); }
    | "if" condition block          { EMIT(".L%ld:\n", $condition); }
    | "if" condition block "else"
      <number>{ $$ = ++labels; EMIT("\tjmp .L%ld\n.L%ld:\n", $$, $condition); }[end]
      block                         { EMIT(".L%ld:\n", $end); }
    | "while" <number>{ $$ = ++labels; EMIT(".L%ld:\n", $$); }[top]
      condition block               { EMIT("\tjmp .L%ld\n.L%ld:\n", $top, $condition); }
    | error ';'
    ;

/* Its value is the label to which a false condition jumps. */
condition : expression              { $$ = ++labels; EMIT("\tpop %%rax; test %%rax, %%rax; jz .L%ld\n", $$); } ;

expression
    : NUMBER                        { EMIT("\tmovabs $%ld, %%rax; push %%rax\n", $NUMBER); }
    | NAME                          { variable("pushq", $NAME); }
    | expression '+' expression     { binary("add %rcx, %rax"); }
    | expression '-' expression     { binary("sub %rcx, %rax"); }
    | expression '*' expression     { binary("imul %rcx, %rax"); }
    | expression '/' expression     { binary("cqto; idiv %rcx"); }
    | expression '%' expression     { binary("cqto; idiv %rcx; mov %rdx, %rax"); }
    | expression "==" expression    { compare("e"); }
    | expression "!=" expression    { compare("ne"); }
    | expression '<' expression     { compare("l"); }
    | expression '>' expression     { compare("g"); }
    | expression "<=" expression    { compare("le"); }
    | expression ">=" expression    { compare("ge"); }
    | '-' expression %prec NEGATION { EMIT("\tnegq (%%rsp)\n"); }
    | '(' expression ')'
    ;

%%

void yyerror(const char *message)
{
    fprintf(stderr, "%s:%d: %s\n", source_name, yylineno, message);
}

static FILE *open_or_exit(const char *name, const char *mode)
{
    FILE *file = fopen(name, mode);
    if (!file) {
        perror(name);
        exit(1);
    }
    return file;
}

int main(int count, char **arguments)
{
    if (count != 3) {
        fprintf(stderr, "usage: tiny PROGRAM.tiny OUTPUT.s\n");
        return 1;
    }
    source_name = arguments[1];
    yyin = open_or_exit(source_name, "r");
    assembly = open_or_exit(arguments[2], "w");
    return yyparse() != 0 || yynerrs > 0 || fclose(assembly) != 0;
}
