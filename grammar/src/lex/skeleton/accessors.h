%% Declares the functions of accessors.c, for the scanner and for its header.
%insert extra-type
#ifndef YY_EXTRA_TYPE
#define YY_EXTRA_TYPE void *
#endif

%if reentrant
int yylex_init(yyscan_t *);
int yylex_init_extra(YY_EXTRA_TYPE, yyscan_t *);
%end
int yylex_destroy(yyscan_t yyscanner);
%insert accessor-declarations
%if yywrap

#ifndef YY_SKIP_YYWRAP
#ifdef __cplusplus
extern "C"
#endif
int (yywrap)(yyscan_t yyscanner);
#endif
%end
