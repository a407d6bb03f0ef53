/* The interface of a scanner made by lathe-lex. Change the rules, not this file. */
#ifndef $PREFIXHEADER_H
#define $PREFIXHEADER_H 1
#define $PREFIXIN_HEADER 1
%insert top

%include types.h

%include accessors.h

%if yywrap
#ifndef YY_SKIP_YYWRAP
#ifdef __cplusplus
extern "C"
#endif
int (yywrap)(yyscan_t yyscanner);
#endif

%end
#ifndef YY_DECL
int yylex($PARAMETERS);
#endif

#ifdef YY_HEADER_EXPORT_START_CONDITIONS
%insert conditions
#endif

#undef $PREFIXIN_HEADER
#endif
