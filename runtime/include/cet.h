/* What assembly needs to follow -fcf-protection: a mark for the targets of indirect branches, and the object's note. */
#if defined __ASSEMBLER__ && !defined _CET_ENDBR

#if defined __CET__ && __CET__ & 1
#define _CET_ENDBR endbr64
#else
#define _CET_ENDBR
#endif

#ifdef __CET__
    .pushsection .note.gnu.property, "a"
    .balign 8
    .long 4, 16, 5
    .asciz "GNU"
    .long 0xc0000002, 4, __CET__, 0
    .popsection
#endif

#endif
