// A .S file is preprocessed, and a line that is no directive is the assembler's comment.
// flags: -DBASE=40
// exit: 42

#define FUNCTION(name) .globl name; .type name, @function; name:

#ifdef __ASSEMBLER__
FUNCTION(main)
    # the answer, in two steps
    movl $(BASE), %eax
    addl $2, %eax
    ret
#endif
