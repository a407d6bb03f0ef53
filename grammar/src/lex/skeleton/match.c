%% yylex itself: runs the automaton to the longest match, and then that rule's action.
/* Matching. */

%if full
#define YY_MOVE(yy_to, yy_from, yy_on) ((yy_to) = yy_next[yy_from][yy_on])
%else
/* A state has the slots from its base on whose checks name it. Its other moves are those of its default, which has
   a slot for every class. */
#define YY_MOVE(yy_to, yy_from, yy_on)                           \
    do {                                                         \
        size_t yy_slot = yy_base[yy_from] + (yy_on);             \
        if (yy_check[yy_slot] != (yy_from))                      \
            yy_slot = yy_base[yy_default[yy_from]] + (yy_on);    \
        (yy_to) = yy_next[yy_slot];                              \
    } while (0)
%end
#define YY_STATE_EOF(yy_in) (YY_NUM_RULES + 1 + (yy_in))
%if yylineno
#define YY_COUNT_LINES                                           \
    for (yy_end = yy_bp; yy_end < yy_cp; yy_end++)               \
        if (*yy_end == '\n') {                                   \
            yylineno++;                                          \
%if reentrant
            yycolumn = 0;                                        \
%end
        }
%end
%if trail

static void yy_extend_trail(size_t yy_size, yyscan_t yyscanner)
{
    struct yyguts_t *yyg = (struct yyguts_t *) yyscanner;
    yyg->yy_trail = (int *) yy_resize(yyg->yy_trail, 2 * yy_size * sizeof(int), yyscanner);
    yyg->yy_trail_size = 2 * yy_size;
}
%end
%if splits

/* Where r ends in a match of r/s. One automaton reads r forwards, and another reads s backwards until the two
   accept at the same place. */
static char *yy_split(char *yy_from, char *yy_to, size_t yy_head, size_t yy_tail, yyscan_t yyscanner)
{
    struct yyguts_t *yyg = (struct yyguts_t *) yyscanner;
    size_t yy_length = (size_t) (yy_to - yy_from), yy_at, yy_class;
    int *yy_heads;
    if (yyg->yy_trail_size < 2 * yy_length + 2)
        yy_extend_trail(2 * yy_length + 2, yyscanner);
    yy_heads = yyg->yy_trail + yy_length + 1; /* What comes before is REJECT's. */
    for (yy_at = 0; yy_heads[yy_at] = (int) yy_head, yy_at < yy_length; yy_at++) {
        yy_class = yy_from[yy_at] ? yy_classes[(unsigned char) yy_from[yy_at]] : YY_NUL_CLASS;
        YY_MOVE(yy_head, yy_head, yy_class);
    }
    while (!yy_accept[yy_heads[yy_at]] || !yy_accept[yy_tail]) {
        yy_class = yy_from[--yy_at] ? yy_classes[(unsigned char) yy_from[yy_at]] : YY_NUL_CLASS;
        YY_MOVE(yy_tail, yy_tail, yy_class);
    }
    return yy_from + yy_at;
}
%end

YY_DECL
{
    struct yyguts_t *yyg = (struct yyguts_t *) yyscanner;
    char *yy_bp, *yy_cp, *yy_end; /* The match's start; the next byte; the end of the longest match so far. */
    size_t yy_state, yy_target, yy_class;
    int yy_act;                   /* The rule that has matched. */
%if reject
    size_t yy_matched = 0, yy_choice = 0; /* The match's length, and its rule's place in yy_choices. */
%end
%if reject yymore !array
    int yy_kept = 0;              /* How much of the token is from yymore. */
%end
%if bison-bridge !reentrant
    YYSTYPE *yylval YY_MAY_BE_UNUSED;
%end
%if bison-locations !reentrant
    YYLTYPE *yylloc YY_MAY_BE_UNUSED;
%end
%if bison-bridge
    yylval = yylval_param;
%end
%if bison-locations
    yylloc = yylloc_param;
%end
    if (!yyg->yy_init) {
        yyg->yy_init = 1;
#ifdef YY_USER_INIT
        YY_USER_INIT;
#endif
        if (!yyout)
            yyout = stdout;
        yyin = yy_need_buffer(yyscanner)->yy_input_file;
    }
    {
%insert locals
    for (;;) {
        if (!YY_CURRENT_BUFFER)
            yy_need_buffer(yyscanner);
        yy_end = yy_cp = yy_bp = yyg->yy_c_buf_p;
        *yy_cp = yyg->yy_hold_char;
%if yymore !array
        if (!yyg->yy_more_flag)
            yyg->yy_token = yy_bp;
%else
        yyg->yy_token = yy_bp;
%end
%if yymore array
        yyg->yy_kept_len = yyg->yy_more_flag ? yyg->yy_more_len : 0;
%end
%if yymore
        yyg->yy_more_flag = 0;
%end
%if anchors
        yy_state = yy_first_state[2 * YY_START + YY_AT_BOL()];
%else
        yy_state = yy_first_state[YY_START];
%end
        yy_act = 0;
        yy_class = yy_classes[(unsigned char) yyg->yy_hold_char];

        /* Runs the automaton until it has no move. It has none on class 0, that of the null byte, so the loop need
           not look for the end of the buffer. */
    yy_scan:
%if reject
        if (yyg->yy_trail_size <= (size_t) YY_CURRENT_BUFFER->yy_n_chars)
            yy_extend_trail((size_t) YY_CURRENT_BUFFER->yy_n_chars + 1, yyscanner);
%end
        for (;;) {
            YY_MOVE(yy_target, yy_state, yy_class);
            if (yy_target == 0)
                break;
            yy_state = yy_target;
            yy_class = yy_classes[(unsigned char) *++yy_cp];
%if reject
            yyg->yy_trail[yy_cp - yy_bp] = (int) yy_state;
%else
%if backs-up
            if (yy_accept[yy_state]) {
                yy_act = yy_accept[yy_state];
                yy_end = yy_cp;
            }
%end
%end
        }
        /* A token that cannot grow is returned without waiting for more input. */
        if (yy_class == 0 && yy_state < YY_FIRST_DEAD_END) {
            size_t yy_scanned = (size_t) (yy_cp - yy_bp), yy_accepted = (size_t) (yy_end - yy_bp);
            int yy_has_more;
            if (yy_cp != YY_END_OF_TEXT) {
                yy_class = YY_NUL_CLASS;
                goto yy_scan;
            }
            yy_has_more = yy_refill(yyscanner);
            yy_bp = yyg->yy_c_buf_p;
            yy_cp = yy_bp + yy_scanned;
            yy_end = yy_bp + yy_accepted;
            if (yy_has_more) {
                yy_class = yy_classes[(unsigned char) *yy_cp];
                goto yy_scan;
            }
            if (yy_scanned == 0) {
%if array
                yytext[0] = '\0';
%else
                yytext = yy_bp;
%end
                yyleng = 0;
                if (yy_wraps(yyscanner))
                    continue;
%if debug
                if (yy_flex_debug)
                    fprintf(stderr, "--EOF (start condition %d)\n", YY_START);
%end
                yy_act = YY_STATE_EOF(YY_START);
                goto yy_dispatch;
            }
        }
%if reject

        /* The choices are the rules that match, longest match first. */
        yy_matched = (size_t) (yy_cp - yy_bp);
        yy_choice = yy_first_choice[yy_state];
%if yymore !array
        yy_kept = (int) (yy_bp - yyg->yy_token);
%end
        if (0) {
            REJECT;
        yy_reject:
%if yymore array
            yy_give_back(yyg->yy_kept_len, yyscanner);
%else
%if yymore
            yy_give_back(yy_kept, yyscanner);
%else
            yy_give_back(0, yyscanner);
%end
%end
            yy_bp = yyg->yy_c_buf_p;
            *yy_bp = yyg->yy_hold_char;
            yy_choice++;
        }
        while (!yy_choices[yy_choice])
            yy_choice = yy_first_choice[yyg->yy_trail[--yy_matched]];
        yy_act = yy_choices[yy_choice];
        yy_cp = yy_bp + yy_matched;
%else
%if backs-up
        yy_cp = yy_end;
%else
        yy_act = yy_accept[yy_state];
%end
%end
%insert trailing-contexts

        yyg->yy_c_buf_p = yy_cp;
        yyg->yy_hold_char = *yy_cp;
        *yy_cp = '\0';
        yyleng = (int) (yy_cp - yyg->yy_token);
%if array
%if yymore
        yyleng += yyg->yy_kept_len;
%end
        if (yyleng >= (int) (YYLMAX))
            YY_FATAL_ERROR("a token is too long for yytext; raise YYLMAX");
        memcpy(yytext + yyleng - (yy_cp - yy_bp), yy_bp, (size_t) (yy_cp - yy_bp) + 1);
%else
        yytext = yyg->yy_token;
%end
%if anchors
        if (yyleng > 0)
            YY_AT_BOL() = yytext[yyleng - 1] == '\n';
%end
%if debug
        if (yy_flex_debug && yy_act == YY_NUM_RULES)
            fprintf(stderr, "--accepting default rule (\"%s\")\n", yytext);
        else if (yy_flex_debug)
            fprintf(stderr, "--accepting rule at line %ld (\"%s\")\n", (long) yy_rule_line[yy_act], yytext);
%end

    yy_dispatch:
        switch (yy_act) {
%insert actions
        case YY_NUM_RULES:
%if yylineno
            YY_COUNT_LINES
%end
            YY_USER_ACTION
%if default
            ECHO;
%else
            YY_FATAL_ERROR("the scanner is jammed: no rule matches its input");
%end
            YY_BREAK
        default:
            yyterminate();
        }
    }
    }
}
