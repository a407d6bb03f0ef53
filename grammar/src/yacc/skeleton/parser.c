%% The LR parser itself.

/* What actions may use. */
#define yyerrok (yyerrstatus = 0)
#define yyclearin (yychar = YYEMPTY)
#define YYRECOVERING() (yyerrstatus != 0)
#define YYACCEPT goto yyacceptlab
#define YYABORT goto yyabortlab
#define YYERROR goto yyerrorlab
#define YYNOMEM goto yyexhaustedlab
#define YYBACKUP(yynumber, yyvalue) \
    do { \
        if (yychar != YYEMPTY) { \
            YYCOMPLAIN(YY_("syntax error: cannot back up")); \
            YYERROR; \
        } \
        yychar = (yynumber); \
        yylval = (yyvalue); \
        YYPOP(yylen); \
        yystate = *yyssp; \
        goto yydecide; \
    } while (0)

#define YYCOMPLAIN(yytext) yyerror(@error-arguments, @yytext)
%if locations
#define YYPOP(yycount) (yyssp -= (yycount), yyvsp -= (yycount), yylsp -= (yycount))
%else
#define YYPOP(yycount) (yyssp -= (yycount), yyvsp -= (yycount))
%end

/* Moves a stack of yydepth entries to a place that has room for yycapacity. */
#define YYGROW(yytype, yybottom, yytop, yyfirst_bottom) \
    do { \
        yytype *yymoved = (yytype *) YYMALLOC((size_t) yycapacity * sizeof(yytype)); \
        ptrdiff_t yyindex; \
        if (!yymoved) \
            YYNOMEM; \
        for (yyindex = 0; yyindex < yydepth; yyindex++) \
            yymoved[yyindex] = yybottom[yyindex]; \
        if (yybottom != yyfirst_bottom) \
            YYFREE(yybottom); \
        yybottom = yymoved; \
        yytop = yymoved + yydepth - 1; \
    } while (0)
%if locations

#if defined @YY@LTYPE_IS_TRIVIAL && @YY@LTYPE_IS_TRIVIAL
#define YYFIRST_LOCATION = {1, 1, 1, 1}
#else
#define YYFIRST_LOCATION
#endif
%end
%if impure

int yychar; /* the token that has been read and not yet shifted, or YYEMPTY */
int yynerrs;
YYSTYPE yylval;
%if locations
YYLTYPE yylloc YYFIRST_LOCATION;
%end
%end

/* Gives 0 if the input is accepted, 1 if it is not, and 2 if memory runs out. */
int yyparse(@parameters@)
{
    static YYSTYPE yyno_value;
%if pure
    int yychar, yynerrs = 0;
    YYSTYPE yylval = yyno_value;
%if locations
    static YYLTYPE yyfirst_location YYFIRST_LOCATION;
    YYLTYPE yylloc = yyfirst_location;
%end
%end
    /* The stacks of states and of values, each with its bottom and its top. There is always room for one more. */
    yy_state_t yyssa[YYINITDEPTH], *yyss = yyssa, *yyssp = yyssa, *yylimit = yyssa + YYINITDEPTH - 1;
    YYSTYPE yyvsa[YYINITDEPTH], *yyvs = yyvsa, *yyvsp = yyvsa;
    YYSTYPE yyval = yyno_value;
%if locations
    YYLTYPE yylsa[YYINITDEPTH], *yyls = yylsa, *yylsp = yylsa;
    YYLTYPE yyloc, yyerror_range[3]; /* 1 and 2 are the first and the last of what recovery throws away */
%end
    int yystate = 0, yytoken, yyn, yyrule, yyresult;
    int yylen = 0; /* how many symbols the running action owns */
    int yyerrstatus = 0; /* how many tokens must be shifted before errors are reported again */

#if YYHAS_NAMES
    (void) yytname;
    (void) yysymbol_name;
#endif
%if custom-messages
    (void) yypcontext_expected_tokens;
%end
    yychar = YYEMPTY;
    *yyssp = 0;
    *yyvsp = yyno_value;
%insert initial-actions
%if locations
    *yylsp = yyloc = yyerror_range[0] = yyerror_range[1] = yylloc;
%end

yyenter:
    YYTRACE((stderr, "Entering state %d\n", yystate));
    *yyssp = (yy_state_t) yystate;
    if (yyssp >= yylimit)
        goto yygrow;

yydecide:
    yyrule = yydefault_rule[yystate];
    yyn = yyaction_base[yystate];
    if (yyn != 0) {
        if (yychar == YYEMPTY) {
            YYTRACE((stderr, "Reading a token\n"));
            yychar = yylex(@lex-arguments@);
        }
        if (yychar <= 0)
            yychar = 0;
        yytoken = YYTRANSLATE(yychar);
        if (yytoken == @SYMBOL@YYerror) {
            /* The scanner has reported an error itself. */
            yychar = YYUNDEF_NUMBER;
%if locations
            yyerror_range[1] = yylloc;
%end
            goto yyrecover;
        }
        if (yycolumn[yyn + yytoken] == yytoken) {
            yyn = yyentry[yyn + yytoken];
            if (yyn > 0) {
                YYTRACE_SYMBOL("Shifting", yytoken, &yylval, &yylloc);
                yystate = yyn;
                yyssp++;
                *++yyvsp = yylval;
%if locations
                *++yylsp = yylloc;
%end
                yychar = YYEMPTY;
                if (yyerrstatus)
                    yyerrstatus--;
                goto yyenter;
            }
            yyrule = -yyn;
        }
        if (yyrule == 0)
            goto yyerrlab;
    } else if (yyrule == 0) {
        goto yyerrlab;
    }

    /* Reduce. The left side takes the place of the first symbol, so without an action it has that one's value. */
    yylen = yyrule_length[yyrule];
#if @YY@DEBUG
    if (yyrule != YYNRULES)
        YYTRACE((stderr, "Reducing by rule %d (line %d)\n", yyrule, (int) yyrule_line[yyrule]));
#endif
%if locations
    YYLLOC_DEFAULT(yyloc, (yylsp - yylen), yylen);
%end
    if (yyhas_action[yyrule]) {
        yyval = yyvsp[1 - yylen];
        switch (yyrule) {
%insert actions
        default:
            YYACCEPT;
        }
        yyvsp[1 - yylen] = yyval;
    }
    YYPOP(yylen - 1);
%if locations
    *yylsp = yyloc;
%end
    yystate = yyssp[-1];
    yystate = YYLOOK_UP(yygoto_base[yyrule], yystate, yydefault_goto[yyrule]);
    YYTRACE_SYMBOL("Reduced to", yystate_symbol[yystate], yyvsp, yylsp);
    goto yyenter;

yygrow:
    {
        ptrdiff_t yydepth = yyssp - yyss + 1, yycapacity = 2 * yydepth;
        yylen = 0;
        if (yydepth >= (ptrdiff_t) (YYMAXDEPTH))
            YYNOMEM;
        if (yycapacity > (ptrdiff_t) (YYMAXDEPTH))
            yycapacity = (ptrdiff_t) (YYMAXDEPTH);
        YYGROW(yy_state_t, yyss, yyssp, yyssa);
        YYGROW(YYSTYPE, yyvs, yyvsp, yyvsa);
%if locations
        YYGROW(YYLTYPE, yyls, yylsp, yylsa);
%end
        yylimit = yyss + yycapacity - 1;
    }
    goto yydecide;

yyerrlab: /* The token cannot come next. */
    yylen = 0;
    yytoken = yychar == YYEMPTY ? @SYMBOL@YYEMPTY : YYTRANSLATE(yychar);
    if (yyerrstatus == 0) {
%if expectations
        yypcontext_t yycontext;
        yycontext.yystate = yystate;
        yycontext.yytoken = (yysymbol_kind_t) yytoken;
%if locations
        yycontext.yylocation = &yylloc;
%end
        yynerrs++;
%if custom-messages
        if (yyreport_syntax_error(&yycontext@, arguments@) == 2)
            YYNOMEM;
%else
        {
            char yymessage[YYMESSAGE_SIZE];
            yydescribe_error(yymessage, &yycontext);
            YYCOMPLAIN(yymessage);
        }
%end
%else
        yynerrs++;
        YYCOMPLAIN(YY_("syntax error"));
%end
    }
%if locations
    yyerror_range[1] = yylloc;
%end
    /* A token that cannot follow `error` either is thrown away. */
    if (yyerrstatus == 3 && yychar == 0)
        YYABORT;
    if (yyerrstatus == 3 && yychar > 0) {
        yydiscard(YYSYMBOL_ARGUMENTS(yytoken, &yylval, &yylloc));
        yychar = YYEMPTY;
    }
    if (0)
        YYERROR; /* The label is used, even if by no action. */
    goto yyrecover;

yyerrorlab: /* An action gave up, and has dealt with its own symbols. */
    yynerrs++;
%if locations
    yyerror_range[1] = yyloc;
%end
    YYPOP(yylen);

yyrecover: /* Pop states until one can shift `error`. */
    yylen = 0;
    yyerrstatus = 3;
    while ((yystate = YYLOOK_UP(yyaction_base[*yyssp], @SYMBOL@YYerror, 0)) <= 0) {
        if (yyssp == yyss)
            YYABORT;
%if locations
        yyerror_range[1] = *yylsp;
%end
        yydiscard(YYSYMBOL_ARGUMENTS(yystate_symbol[*yyssp], yyvsp, yylsp));
        YYPOP(1);
    }
    yyssp++;
    *++yyvsp = yylval;
%if locations
    yyerror_range[2] = yylloc;
    yylsp++;
    YYLLOC_DEFAULT((*yylsp), yyerror_range, 2);
%end
    YYTRACE_SYMBOL("Shifting", @SYMBOL@YYerror, yyvsp, yylsp);
    goto yyenter;

yyacceptlab:
    yyresult = 0;
    goto yyreturn;

yyabortlab:
    yyresult = 1;
    goto yyreturn;

yyexhaustedlab:
    YYCOMPLAIN(YY_("memory exhausted"));
    yyresult = 2;

yyreturn:
    if (yychar != YYEMPTY)
        yydiscard(YYSYMBOL_ARGUMENTS(YYTRANSLATE(yychar), &yylval, &yylloc));
    for (YYPOP(yylen); yyssp != yyss; YYPOP(1))
        yydiscard(YYSYMBOL_ARGUMENTS(yystate_symbol[*yyssp], yyvsp, yylsp));
    if (yyss != yyssa)
        YYFREE(yyss);
    if (yyvs != yyvsa)
        YYFREE(yyvs);
%if locations
    if (yyls != yylsa)
        YYFREE(yyls);
%end
    (void) yynerrs;@ use-parameters@
    return yyresult;
}
%insert epilogue
