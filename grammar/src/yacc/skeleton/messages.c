%% Messages that say which tokens could have come next.
%if expectations

/* Where the parser was when it met a syntax error. */
typedef struct {
    int yystate;
    yysymbol_kind_t yytoken;
%if locations
    YYLTYPE *yylocation;
%end
} yypcontext_t;

/* Lists the tokens that the state expects and counts them, or gives 0 if there are more than yyroom. With no list it
   only counts. */
static int yypcontext_expected_tokens(const yypcontext_t *yycontext, yysymbol_kind_t yylist[], int yyroom)
{
    int yybase = yyaction_base[yycontext->yystate], yytoken, yycount = 0;
    for (yytoken = 0; yytoken < YYNTOKENS; yytoken++) {
        if (yytoken == @SYMBOL@YYerror || YYLOOK_UP(yybase, yytoken, 0) == 0)
            continue;
        if (yylist && yycount == yyroom)
            return 0;
        if (yylist)
            yylist[yycount] = (yysymbol_kind_t) yytoken;
        yycount++;
    }
    if (yylist && yycount == 0 && yyroom > 0)
        yylist[0] = @SYMBOL@YYEMPTY;
    return yycount;
}

%if custom-messages
#define yypcontext_token(yycontext) ((yycontext)->yytoken)
#define yypcontext_location(yycontext) ((yycontext)->yylocation)

static int yyreport_syntax_error(const yypcontext_t *yycontext@, parameters@);
%else
#define YYMOST_EXPECTED 4
#define YYMESSAGE_SIZE ((YYMOST_EXPECTED + 1) * (@longest-name@ + sizeof ", unexpected ") + sizeof "syntax error")

static char *yyappend(char *yyend, const char *yytext)
{
    while ((*yyend = *yytext++) != '\0')
        yyend++;
    return yyend;
}

static void yydescribe_error(char *yymessage, const yypcontext_t *yycontext)
{
    yysymbol_kind_t yyexpected[YYMOST_EXPECTED];
    int yycount = yypcontext_expected_tokens(yycontext, yyexpected, YYMOST_EXPECTED), yyindex;
    char *yyend = yyappend(yymessage, "syntax error");
    if (yycontext->yytoken == @SYMBOL@YYEMPTY)
        return;
    yyend = yyappend(yyappend(yyend, ", unexpected "), yysymbol_name(yycontext->yytoken));
    for (yyindex = 0; yyindex < yycount; yyindex++)
        yyend = yyappend(yyappend(yyend, yyindex ? " or " : ", expecting "), yysymbol_name(yyexpected[yyindex]));
}
%end
%end
