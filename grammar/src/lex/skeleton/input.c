%% Fills the current buffer, and moves the token within it for input, unput and yyless.
/* Reading, and giving back. */

#ifndef YY_INPUT
#define YY_INPUT(yy_to, yy_count, yy_most) ((yy_count) = yy_read_file(yy_to, yy_most, yyscanner))

static int yy_read_file(char *yy_to, int yy_most, yyscan_t yyscanner)
{
    struct yyguts_t *yyg = (struct yyguts_t *) yyscanner;
    FILE *yy_file = yyin ? yyin : stdin;
    int yy_count = 0;
%if read
    while ((yy_count = (int) read(fileno(yy_file), yy_to, (size_t) yy_most)) < 0 && errno == EINTR)
        continue;
    if (yy_count < 0)
        YY_FATAL_ERROR("the scanner cannot read its input");
%else
    for (;;) {
        int yy_byte = 0;
        if (!YY_CURRENT_BUFFER->yy_is_interactive)
            yy_count = (int) fread(yy_to, 1, (size_t) yy_most, yy_file);
        else
            while (yy_count < yy_most && yy_byte != '\n' && (yy_byte = getc(yy_file)) != EOF)
                yy_to[yy_count++] = (char) yy_byte;
        if (yy_count > 0 || !ferror(yy_file))
            break;
        if (errno != EINTR) {
            YY_FATAL_ERROR("the scanner cannot read its input");
            break;
        }
        clearerr(yy_file);
    }
%end
    return yy_count;
}
#endif

/* Drops the text before the token, and moves the rest to an offset in the buffer, with room after it. */
static void yy_move_text(int yy_offset, yyscan_t yyscanner)
{
    struct yyguts_t *yyg = (struct yyguts_t *) yyscanner;
    YY_BUFFER_STATE yy_held = YY_CURRENT_BUFFER;
    int yy_dropped = (int) (yyg->yy_token - yy_held->yy_ch_buf), yy_kept = yy_held->yy_n_chars - yy_dropped;
    int yy_scanned = (int) (yyg->yy_c_buf_p - yyg->yy_token);
    if (yy_kept >= yy_held->yy_buf_size - yy_offset) {
        char *yy_old = yy_held->yy_ch_buf, *yy_ours = yy_held->yy_is_our_buffer ? yy_old : NULL;
        if (yy_kept > 0x3fffff00 - yy_offset)
            YY_FATAL_ERROR("a token is too long for the scanner");
        yy_held->yy_buf_size = 2 * (yy_offset + yy_kept) + 16;
        if (yy_held->yy_buf_size < yy_held->yy_n_chars)
            yy_held->yy_buf_size = yy_held->yy_n_chars;
        yy_held->yy_ch_buf = (char *) yy_resize(yy_ours, (size_t) yy_held->yy_buf_size + 2, yyscanner);
        if (!yy_held->yy_is_our_buffer)
            memcpy(yy_held->yy_ch_buf, yy_old, (size_t) yy_held->yy_n_chars);
        yy_held->yy_is_our_buffer = 1;
    }
    yyg->yy_token = yy_held->yy_ch_buf + yy_offset;
    if (yy_dropped != yy_offset)
        memmove(yyg->yy_token, yy_held->yy_ch_buf + yy_dropped, (size_t) yy_kept);
    yyg->yy_token[yy_kept] = '\0';
    yyg->yy_c_buf_p = yyg->yy_token + yy_scanned;
    yy_held->yy_n_chars = yy_offset + yy_kept;
%if !array
    yytext = yyg->yy_token;
%end
}

#define YY_END_OF_TEXT (YY_CURRENT_BUFFER->yy_ch_buf + YY_CURRENT_BUFFER->yy_n_chars)

/* Adds text to the buffer, and returns whether there was any. The token may move. */
static int yy_refill(yyscan_t yyscanner)
{
    struct yyguts_t *yyg = (struct yyguts_t *) yyscanner;
    YY_BUFFER_STATE yy_filled = YY_CURRENT_BUFFER;
    int yy_count = 0, yy_most;
    char *yy_to;
    if (!yy_filled->yy_fill_buffer)
        return 0;
    yy_filled->yy_input_file = yyin;
    if (yy_filled->yy_has_ended)
        return 0;
    yy_move_text(0, yyscanner);
    yy_to = YY_END_OF_TEXT;
    yy_most = yy_filled->yy_buf_size - yy_filled->yy_n_chars;
    if (yy_most > (int) (YY_READ_BUF_SIZE))
        yy_most = (int) (YY_READ_BUF_SIZE);
    {
        YY_INPUT(yy_to, yy_count, yy_most);
    }
    yy_filled->yy_has_ended = yy_count <= 0;
    if (yy_count > 0)
        yy_filled->yy_n_chars += yy_count;
    yy_filled->yy_ch_buf[yy_filled->yy_n_chars] = '\0';
    return yy_count > 0;
}

/* At the end of the text, returns whether yywrap has found more. */
static int yy_wraps(yyscan_t yyscanner)
{
    struct yyguts_t *yyg = (struct yyguts_t *) yyscanner;
    if (YY_CURRENT_BUFFER->yy_fill_buffer)
        yy_flush_buffer(YY_CURRENT_BUFFER, yyscanner);
    yyg->yy_has_switched = 0;
    if (yywrap(yyscanner))
        return 0;
    if (!yyg->yy_has_switched)
        YY_NEW_FILE;
    return 1;
}
%if input

#ifndef YY_NO_INPUT
#ifdef __cplusplus
YY_MAY_BE_UNUSED static int yyinput(yyscan_t yyscanner)
#else
YY_MAY_BE_UNUSED static int input(yyscan_t yyscanner)
#endif
{
    struct yyguts_t *yyg = (struct yyguts_t *) yyscanner;
    int yy_byte;
    while (!YY_CURRENT_BUFFER || (!yyg->yy_hold_char && yyg->yy_c_buf_p == YY_END_OF_TEXT)) {
        yy_need_buffer(yyscanner);
        if (yy_refill(yyscanner))
            yyg->yy_hold_char = *yyg->yy_c_buf_p;
        else if (!yy_wraps(yyscanner))
            return 0;
    }
    yy_byte = (unsigned char) yyg->yy_hold_char;
    *yyg->yy_c_buf_p++ = '\0'; /* yytext stays a string. */
    yyg->yy_hold_char = *yyg->yy_c_buf_p;
%if anchors
    YY_AT_BOL() = yy_byte == '\n';
%end
%if yylineno
    if (yy_byte == '\n') {
        yylineno++;
%if reentrant
        yycolumn = 0;
%end
    }
%end
    return yy_byte;
}
#endif
%end
%if unput

static void yyunput(int yy_byte, char *yy_text, yyscan_t yyscanner)
{
    struct yyguts_t *yyg = (struct yyguts_t *) yyscanner;
    YY_BUFFER_STATE yy_held = yy_need_buffer(yyscanner);
    (void) yy_text;
    *yyg->yy_c_buf_p = yyg->yy_hold_char;
    if (yyg->yy_c_buf_p == yy_held->yy_ch_buf)
        yy_move_text(yy_held->yy_n_chars / 2 + 16, yyscanner);
    *--yyg->yy_c_buf_p = yyg->yy_hold_char = (char) yy_byte;
    if (yyg->yy_token > yyg->yy_c_buf_p)
        yyg->yy_token = yyg->yy_c_buf_p;
%if yylineno
    yylineno -= yy_byte == '\n';
%end
}
%end

/* Cuts the token to a length, and leaves the rest to be scanned again. */
static void yy_give_back(int yy_length, yyscan_t yyscanner)
{
    struct yyguts_t *yyg = (struct yyguts_t *) yyscanner;
%if array yymore
    /* What yymore kept is in yytext alone. */
    char *yy_end = yyg->yy_token + (yy_length > yyg->yy_kept_len ? yy_length - yyg->yy_kept_len : 0);
%else
    char *yy_end = yyg->yy_token + yy_length;
%end
    *yyg->yy_c_buf_p = yyg->yy_hold_char;
%if yylineno
    while (yyg->yy_c_buf_p > yy_end)
        yylineno -= *--yyg->yy_c_buf_p == '\n';
%end
    yyg->yy_c_buf_p = yy_end;
    yyg->yy_hold_char = *yy_end;
    *yy_end = '\0';
%if array yymore
    while (yyg->yy_kept_len > yy_length)
        yyunput(yytext[--yyg->yy_kept_len], yytext, yyscanner);
%end
%if array
    yytext[yy_length] = '\0';
%else
    yytext = yyg->yy_token;
%end
    yyleng = yy_length;
}
