%% What a scanner or a caller needs. It is the header, and also a part of the parser.
%if header
#ifndef @guard@
#define @guard@
%end

#ifndef @YY@DEBUG
%if api-prefix
#if defined YYDEBUG
#define @YY@DEBUG YYDEBUG
#else
#define @YY@DEBUG @trace@
#endif
%else
#define YYDEBUG @trace@
%end
#endif
#if @YY@DEBUG
extern int @yy@debug;
#endif
%insert requires

/* What the scanner returns. */
%insert tokens

/* The value of a symbol. */
#if !defined @YY@STYPE && !defined @YY@STYPE_IS_DECLARED
%if union
union @union@ {
%insert members
};
typedef union @union@ @YY@STYPE;
%else
typedef @value-type@ @YY@STYPE;
%end
#define @YY@STYPE_IS_TRIVIAL 1
#define @YY@STYPE_IS_DECLARED 1
#endif
%if locations

/* Where a symbol is in the input. */
#if !defined @YY@LTYPE && !defined @YY@LTYPE_IS_DECLARED
%if location-type
typedef @location-type@ @YY@LTYPE;
%else
typedef struct @YY@LTYPE {
    int first_line;
    int first_column;
    int last_line;
    int last_column;
} @YY@LTYPE;
#define @YY@LTYPE_IS_TRIVIAL 1
%end
#define @YY@LTYPE_IS_DECLARED 1
#endif
%end

%if impure
extern @YY@STYPE @yy@lval;
%if locations
extern @YY@LTYPE @yy@lloc;
%end
%end
int @yy@parse(@parameters@);
%insert provides
%if header

#endif
%end
