// The way into the kernel of the other helpers. They do not look at `errno`.

#include "assembly.h"

FUNCTION(__system_call)
    jmp syscall@PLT
END(__system_call)
