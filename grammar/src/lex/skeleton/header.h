%% The header that --header-file asks for.
/* The interface of a scanner made by lathe-lex. Change the rules, not this file. */
#ifndef @prefix@HEADER_H
#define @prefix@HEADER_H 1
#define @prefix@IN_HEADER 1
%insert top

%insert types.h

%insert accessors.h

#ifndef YY_DECL
int yylex@parameters@;
#endif

#ifdef YY_HEADER_EXPORT_START_CONDITIONS
%insert conditions
#endif

#undef @prefix@IN_HEADER
#endif
