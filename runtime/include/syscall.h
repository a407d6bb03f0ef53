/* An older name for <sys/syscall.h>. */
#include <sys/syscall.h>
