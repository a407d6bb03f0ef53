%% The stack of start conditions, and the functions that make, destroy and look into a scanner.
%if stack yy_push_state
static void yy_push_state(int yy_entered, yyscan_t yyscanner)
{
    struct yyguts_t *yyg = (struct yyguts_t *) yyscanner;
    if ((size_t) yyg->yy_start_stack_ptr == yyg->yy_start_stack_depth) {
        size_t yy_size = (yyg->yy_start_stack_depth = 2 * yyg->yy_start_stack_depth + 16) * sizeof(int);
        yyg->yy_start_stack = (int *) yy_resize(yyg->yy_start_stack, yy_size, yyscanner);
    }
    yyg->yy_start_stack[yyg->yy_start_stack_ptr++] = YY_START;
    BEGIN(yy_entered);
}

%end
%if stack yy_pop_state
static void yy_pop_state(yyscan_t yyscanner)
{
    struct yyguts_t *yyg = (struct yyguts_t *) yyscanner;
    if (yyg->yy_start_stack_ptr == 0)
        YY_FATAL_ERROR("start-condition stack underflow");
    else
        BEGIN(yyg->yy_start_stack[--yyg->yy_start_stack_ptr]);
}

%end
%if stack yy_top_state
static int yy_top_state(yyscan_t yyscanner)
{
    struct yyguts_t *yyg = (struct yyguts_t *) yyscanner;
    return yyg->yy_start_stack_ptr > 0 ? yyg->yy_start_stack[yyg->yy_start_stack_ptr - 1] : YY_START;
}

%end
%if stdinit !reentrant
#ifdef __GNUC__
__attribute__((__constructor__)) static void yy_open_streams(void)
{
    yyin = stdin;
    yyout = stdout;
}
#endif

%end
%if reentrant
/* Copies a scanner to the heap. The allocator is given one only if it may want yyextra. */
static int yy_place_scanner(struct yyguts_t *yyg, int yy_has_extra, yyscan_t *yy_made)
{
    if (!yy_made || !(*yy_made = yyalloc(sizeof *yyg, yy_has_extra ? yyg : NULL))) {
        errno = yy_made ? ENOMEM : EINVAL;
        return 1;
    }
%if stdinit
    yyin = stdin;
    yyout = stdout;
%end
    memcpy(*yy_made, yyg, sizeof *yyg);
    return 0;
}

int yylex_init(yyscan_t *yy_made)
{
    struct yyguts_t yy_blank;
    memset(&yy_blank, 0, sizeof yy_blank);
    return yy_place_scanner(&yy_blank, 0, yy_made);
}

int yylex_init_extra(YY_EXTRA_TYPE yy_extra, yyscan_t *yy_made)
{
    struct yyguts_t yy_blank;
    memset(&yy_blank, 0, sizeof yy_blank);
    yy_blank.yyextra_r = yy_extra;
    return yy_place_scanner(&yy_blank, 1, yy_made);
}

%end
int yylex_destroy(yyscan_t yyscanner)
{
    struct yyguts_t *yyg = (struct yyguts_t *) yyscanner;
    yy_delete_buffer(YY_CURRENT_BUFFER, yyscanner);
    while (yyg->yy_buffer_stack_top > 0)
        yy_delete_buffer(yyg->yy_buffer_stack[--yyg->yy_buffer_stack_top], yyscanner);
    yyfree(yyg->yy_buffer_stack, yyscanner);
%if stack
    yyfree(yyg->yy_start_stack, yyscanner);
%end
%if trail
    yyfree(yyg->yy_trail, yyscanner);
%end
%if reentrant
    yyfree(yyg, yyscanner);
%else
    /* The next call of yylex starts afresh. */
    yy_buffer_stack = NULL;
    yy_buffer_stack_max = 0;
    yy_init = yy_condition = 0;
%if stdinit
    yyin = stdin;
    yyout = stdout;
%else
    yyin = yyout = NULL;
%end
%if yylineno
    yylineno = 1;
%end
%if yymore
    yy_more_flag = 0;
%end
%if stack
    yy_start_stack = NULL;
    yy_start_stack_depth = 0;
    yy_start_stack_ptr = 0;
%end
%if trail
    yy_trail = NULL;
    yy_trail_size = 0;
%end
%end
    return 0;
}
%insert accessors
