%% Allocation, and the buffers that hold the input.
/* Memory. */

static void yy_fatal_error(const char *yy_message, yyscan_t yyscanner)
{
    (void) yyscanner;
    fprintf(stderr, "%s\n", yy_message);
    exit(YY_EXIT_FAILURE);
}

%if yyalloc
void *yyalloc(yy_size_t yy_size, yyscan_t yyscanner)
{
    (void) yyscanner;
    return malloc(yy_size);
}

%end
%if yyrealloc
void *yyrealloc(void *yy_block, yy_size_t yy_size, yyscan_t yyscanner)
{
    (void) yyscanner;
    return realloc(yy_block, yy_size);
}

%end
%if yyfree
void yyfree(void *yy_block, yyscan_t yyscanner)
{
    (void) yyscanner;
    free(yy_block);
}

%end
/* Resizes a block, or makes one. */
static void *yy_resize(void *yy_block, size_t yy_size, yyscan_t yyscanner)
{
    struct yyguts_t *yyg YY_MAY_BE_UNUSED = (struct yyguts_t *) yyscanner;
    yy_block = yy_block ? yyrealloc(yy_block, yy_size, yyscanner) : yyalloc(yy_size, yyscanner);
    if (!yy_block)
        YY_FATAL_ERROR("the scanner is out of memory");
    return yy_block;
}

/* Buffers. */

/* Notes in the current buffer how far it has been scanned. */
static void yy_leave_buffer(yyscan_t yyscanner)
{
    struct yyguts_t *yyg = (struct yyguts_t *) yyscanner;
    if (YY_CURRENT_BUFFER) {
        *yyg->yy_c_buf_p = yyg->yy_hold_char;
        YY_CURRENT_BUFFER->yy_buf_pos = yyg->yy_c_buf_p;
    }
}

static void yy_enter_buffer(YY_BUFFER_STATE yy_entered, yyscan_t yyscanner)
{
    struct yyguts_t *yyg = (struct yyguts_t *) yyscanner;
    YY_CURRENT_BUFFER = yy_entered;
    if (!yy_entered)
        return;
    yyin = yy_entered->yy_input_file;
    yyg->yy_token = yyg->yy_c_buf_p = yy_entered->yy_buf_pos;
    yyg->yy_hold_char = *yyg->yy_c_buf_p;
%if !array
    yytext = yyg->yy_token;
%end
}

void yy_flush_buffer(YY_BUFFER_STATE yy_flushed, yyscan_t yyscanner)
{
    struct yyguts_t *yyg = (struct yyguts_t *) yyscanner;
    if (!yy_flushed)
        return;
    yy_flushed->yy_buf_pos = yy_flushed->yy_ch_buf;
    yy_flushed->yy_ch_buf[0] = '\0';
    yy_flushed->yy_n_chars = yy_flushed->yy_has_ended = 0;
    yy_flushed->yy_at_bol = 1;
    if (yy_flushed == YY_CURRENT_BUFFER)
        yy_enter_buffer(yy_flushed, yyscanner);
}

/* Empties a buffer, and has it read from a file. */
static void yy_init_buffer(YY_BUFFER_STATE yy_reader, FILE *yy_file, yyscan_t yyscanner)
{
%if always-interactive
    yy_reader->yy_is_interactive = 1;
%else
%if never-interactive
    yy_reader->yy_is_interactive = 0;
%else
    int yy_errno = errno;
    yy_reader->yy_is_interactive = yy_file && isatty(fileno(yy_file)) > 0;
    errno = yy_errno;
%end
%end
    yy_reader->yy_input_file = yy_file;
    yy_reader->yy_fill_buffer = 1;
    yy_flush_buffer(yy_reader, yyscanner);
}

static YY_BUFFER_STATE yy_buffer_around(char *yy_bytes, int yy_size, yyscan_t yyscanner)
{
    YY_BUFFER_STATE yy_made = (YY_BUFFER_STATE) yy_resize(NULL, sizeof *yy_made, yyscanner);
    memset(yy_made, 0, sizeof *yy_made);
    yy_made->yy_buf_pos = yy_made->yy_ch_buf = yy_bytes;
    yy_made->yy_n_chars = yy_made->yy_buf_size = yy_size;
    yy_made->yy_at_bol = yy_made->yy_bs_lineno = 1;
    return yy_made;
}

/* A buffer with room of its own, which is not yet filled. */
static YY_BUFFER_STATE yy_allocate_buffer(int yy_size, yyscan_t yyscanner)
{
    struct yyguts_t *yyg YY_MAY_BE_UNUSED = (struct yyguts_t *) yyscanner;
    YY_BUFFER_STATE yy_made;
    if (yy_size < 0)
        YY_FATAL_ERROR("a scanner's buffer cannot have a negative size");
    yy_made = yy_buffer_around((char *) yy_resize(NULL, (size_t) yy_size + 2, yyscanner), yy_size, yyscanner);
    yy_made->yy_ch_buf[yy_size] = yy_made->yy_ch_buf[(size_t) yy_size + 1] = '\0';
    yy_made->yy_is_our_buffer = 1;
    return yy_made;
}

YY_BUFFER_STATE yy_create_buffer(FILE *yy_file, int yy_size, yyscan_t yyscanner)
{
    YY_BUFFER_STATE yy_made = yy_allocate_buffer(yy_size, yyscanner);
    yy_init_buffer(yy_made, yy_file, yyscanner);
    return yy_made;
}

void yy_delete_buffer(YY_BUFFER_STATE yy_deleted, yyscan_t yyscanner)
{
    struct yyguts_t *yyg = (struct yyguts_t *) yyscanner;
    if (!yy_deleted)
        return;
    if (yy_deleted == YY_CURRENT_BUFFER)
        YY_CURRENT_BUFFER = NULL;
    if (yy_deleted->yy_is_our_buffer)
        yyfree(yy_deleted->yy_ch_buf, yyscanner);
    yyfree(yy_deleted, yyscanner);
}

/* The current buffer, which is made if there is none. */
static YY_BUFFER_STATE yy_need_buffer(yyscan_t yyscanner)
{
    struct yyguts_t *yyg = (struct yyguts_t *) yyscanner;
    if (!YY_CURRENT_BUFFER)
        yy_enter_buffer(yy_create_buffer(yyin ? yyin : stdin, YY_BUF_SIZE, yyscanner), yyscanner);
    return YY_CURRENT_BUFFER;
}

void yyrestart(FILE *yy_file, yyscan_t yyscanner)
{
    struct yyguts_t *yyg = (struct yyguts_t *) yyscanner;
    if (YY_CURRENT_BUFFER)
        yy_init_buffer(YY_CURRENT_BUFFER, yy_file, yyscanner);
    else
        yy_enter_buffer(yy_create_buffer(yy_file, YY_BUF_SIZE, yyscanner), yyscanner);
}

void yy_switch_to_buffer(YY_BUFFER_STATE yy_entered, yyscan_t yyscanner)
{
    struct yyguts_t *yyg = (struct yyguts_t *) yyscanner;
    if (yy_entered == YY_CURRENT_BUFFER)
        return;
    yy_leave_buffer(yyscanner);
    yy_enter_buffer(yy_entered, yyscanner);
    yyg->yy_has_switched = 1;
}

void yypush_buffer_state(YY_BUFFER_STATE yy_entered, yyscan_t yyscanner)
{
    struct yyguts_t *yyg = (struct yyguts_t *) yyscanner;
    if (!yy_entered)
        return;
    if (yyg->yy_buffer_stack_top == yyg->yy_buffer_stack_max) {
        size_t yy_size = (yyg->yy_buffer_stack_max = 2 * yyg->yy_buffer_stack_max + 8) * sizeof yy_entered;
        yyg->yy_buffer_stack = (YY_BUFFER_STATE *) yy_resize(yyg->yy_buffer_stack, yy_size, yyscanner);
    }
    if (YY_CURRENT_BUFFER)
        yyg->yy_buffer_stack[yyg->yy_buffer_stack_top++] = YY_CURRENT_BUFFER;
    yy_switch_to_buffer(yy_entered, yyscanner);
}

void yypop_buffer_state(yyscan_t yyscanner)
{
    struct yyguts_t *yyg = (struct yyguts_t *) yyscanner;
    if (!YY_CURRENT_BUFFER)
        return;
    yy_delete_buffer(YY_CURRENT_BUFFER, yyscanner);
    if (yyg->yy_buffer_stack_top > 0)
        yy_switch_to_buffer(yyg->yy_buffer_stack[--yyg->yy_buffer_stack_top], yyscanner);
}
%if yy_scan_buffer

/* Scans in place. The last two of the bytes must be null. */
YY_BUFFER_STATE yy_scan_buffer(char *yy_bytes, yy_size_t yy_size, yyscan_t yyscanner)
{
    struct yyguts_t *yyg = (struct yyguts_t *) yyscanner;
    if (yy_size < 2 || yy_size > 0x7fffffff || yy_bytes[yy_size - 2] || yy_bytes[yy_size - 1])
        return NULL;
    yy_switch_to_buffer(yy_buffer_around(yy_bytes, (int) yy_size - 2, yyscanner), yyscanner);
    return YY_CURRENT_BUFFER;
}
%end
%if yy_scan_bytes

YY_BUFFER_STATE yy_scan_bytes(const char *yy_bytes, int yy_size, yyscan_t yyscanner)
{
    YY_BUFFER_STATE yy_made = yy_allocate_buffer(yy_size, yyscanner);
    if (yy_size > 0)
        memcpy(yy_made->yy_ch_buf, yy_bytes, (size_t) yy_size);
    yy_switch_to_buffer(yy_made, yyscanner);
    return yy_made;
}
%end
%if yy_scan_string

YY_BUFFER_STATE yy_scan_string(const char *yy_string, yyscan_t yyscanner)
{
    return yy_scan_bytes(yy_string, (int) strlen(yy_string), yyscanner);
}
%end
