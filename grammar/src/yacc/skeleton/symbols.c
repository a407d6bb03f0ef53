%% The names of the symbols, and what is done with one that is traced or thrown away.

%if names
#define YYHAS_NAMES 1
%else
#define YYHAS_NAMES @YY@DEBUG
%end
#if YYHAS_NAMES
/* By symbol: its name as the grammar writes it. */
static const char *const yytname[] = {
%insert names
};

/* A symbol's name as messages show it. */
static const char *yysymbol_name(yysymbol_kind_t yykind)
{
    static const char *const yynames[] = {
%insert message-names
    };
    return yynames[yykind];
}
#endif

%if locations
#define YYSYMBOL_PARAMETERS int yykind, YYSTYPE *yyvaluep, YYLTYPE *yylocationp@, parameters@
#define YYSYMBOL_ARGUMENTS(yykind, yyvaluep, yylocationp) yykind, yyvaluep, yylocationp@, arguments@
%else
#define YYSYMBOL_PARAMETERS int yykind, YYSTYPE *yyvaluep@, parameters@
#define YYSYMBOL_ARGUMENTS(yykind, yyvaluep, yylocationp) yykind, yyvaluep@, arguments@
%end

#if @YY@DEBUG
#ifndef YYFPRINTF
#include <stdio.h>
#define YYFPRINTF fprintf
#endif
%insert trace-tables

int yydebug;

/* Prints a line of the trace that shows a symbol, with what its %printer says. */
static void yytrace_symbol(const char *yyevent, YYSYMBOL_PARAMETERS)
{
    FILE *yyo = stderr, *yyoutput = yyo;
    YYFPRINTF(yyoutput, "%s %s (", yyevent, yysymbol_name((yysymbol_kind_t) yykind));
%if locations
#if defined YYLOCATION_PRINT
    YYLOCATION_PRINT(yyo, yylocationp);
    YYFPRINTF(yyo, ": ");
#elif defined YY_LOCATION_PRINT
    YY_LOCATION_PRINT(yyo, (*yylocationp));
    YYFPRINTF(yyo, ": ");
#elif defined @YY@LTYPE_IS_TRIVIAL && @YY@LTYPE_IS_TRIVIAL
    YYFPRINTF(yyo, "%d.%d-%d.%d: ", yylocationp->first_line, yylocationp->first_column, yylocationp->last_line,
              yylocationp->last_column);
#endif
    (void) yylocationp;
%end
    (void) yyvaluep;@ use-parameters@
    switch (yykind) {
%insert printers
    default:
        break;
    }
    YYFPRINTF(yyo, ")\n");
}

#define YYTRACE(yyarguments) do { if (yydebug) YYFPRINTF yyarguments; } while (0)
#define YYTRACE_SYMBOL(yyevent, yykind, yyvaluep, yylocationp) \
    do { if (yydebug) yytrace_symbol(yyevent, YYSYMBOL_ARGUMENTS(yykind, yyvaluep, yylocationp)); } while (0)
#else
#define YYTRACE(yyarguments) ((void) 0)
#define YYTRACE_SYMBOL(yyevent, yykind, yyvaluep, yylocationp) ((void) 0)
#endif

/* Throws a symbol away, through its %destructor. */
static void yydiscard(YYSYMBOL_PARAMETERS)
{
    YYTRACE_SYMBOL("Discarding", yykind, yyvaluep, yylocationp);
%if locations
    (void) yylocationp;
%end
    (void) yyvaluep;@ use-parameters@
%if destructors
    switch (yykind) {
%insert destructors
    default:
        break;
    }
%else
    (void) yykind;
%end
}
