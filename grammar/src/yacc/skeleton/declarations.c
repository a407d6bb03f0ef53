%% The start of a parser: the grammar's own declarations, the macros that it may replace, and the tables.

/* Grammars test these to learn which dialect they may use. */
#define YYBISON 30802
#define YYBISON_VERSION "3.8.2"
#define YYPURE @pure@
%insert top
%if api-prefix

#define YYSTYPE @YY@STYPE
%if locations
#define YYLTYPE @YY@LTYPE
%end
%end
%if name-prefix

#define yyparse @yy@parse
#define yylex @yy@lex
#define yyerror @yy@error
#define yydebug @yy@debug
#define yynerrs @yy@nerrs
%if impure
#define yylval @yy@lval
#define yychar @yy@char
%if locations
#define yylloc @yy@lloc
%end
%end
%end

%insert before-union
%if included-header
#include @header@
%else
%insert interface
%end

/* The parser's own numbers for the symbols: the tokens, then the nonterminals. */
typedef enum yysymbol_kind_t {
%insert symbol-kinds
} yysymbol_kind_t;

%insert after-union

#include <stddef.h>

/* <stdlib.h> is left out, since its names could be those of tokens. */
#if defined __cplusplus
#include <stdlib.h>
#elif !defined EXIT_SUCCESS
#if !defined YYMALLOC && !defined malloc
void *malloc(size_t);
#endif
#if !defined YYFREE && !defined free
void free(void *);
#endif
#endif
#ifndef YYMALLOC
#define YYMALLOC malloc
#endif
#ifndef YYFREE
#define YYFREE free
#endif

/* The stacks start in the frame of yyparse, and move to the heap if they outgrow it. */
#ifndef YYINITDEPTH
#define YYINITDEPTH 200
#endif
#ifndef YYMAXDEPTH
#define YYMAXDEPTH 10000
#endif

#ifndef YYSIZE_T
#define YYSIZE_T size_t
#endif
#ifndef YY_
#define YY_(yytext) yytext
#endif
#ifndef YY_NULLPTR
#define YY_NULLPTR NULL
#endif
#ifndef YY_USE
#define YY_USE(yyvalue) ((void) (yyvalue))
#endif
#ifndef YYEMPTY
#define YYEMPTY (-2)
#endif
#ifndef YYEOF
#define YYEOF 0
#endif
#ifndef YYERRCODE
#define YYERRCODE YYUNDEF_NUMBER
#endif
%if locations

/* By default a rule reaches from its first symbol to its last. An empty one is at the end of the symbol before. */
#ifndef YYRHSLOC
#define YYRHSLOC(yyright, yyindex) ((yyright)[yyindex])
#endif
#ifndef YYLLOC_DEFAULT
#define YYLLOC_DEFAULT(yyleft, yyright, yycount) \
    do { \
        (yyleft).first_line = (yycount) ? YYRHSLOC(yyright, 1).first_line : YYRHSLOC(yyright, 0).last_line; \
        (yyleft).first_column = (yycount) ? YYRHSLOC(yyright, 1).first_column : YYRHSLOC(yyright, 0).last_column; \
        (yyleft).last_line = YYRHSLOC(yyright, yycount).last_line; \
        (yyleft).last_column = YYRHSLOC(yyright, yycount).last_column; \
    } while (0)
#endif
%end

typedef @state-type@ yy_state_t;

%insert tables

#define YYTRANSLATE(yynumber) \
    ((yysymbol_kind_t) ((unsigned) (yynumber) <= YYMAXUTOK ? (int) yytranslate[yynumber] : (int) @SYMBOL@YYUNDEF))

/* The entry in a column of the row that starts at yybase, or yyotherwise if the row has none. */
#define YYLOOK_UP(yybase, yyindex, yyotherwise) \
    (yycolumn[(yybase) + (yyindex)] == (yyindex) ? yyentry[(yybase) + (yyindex)] : (yyotherwise))
