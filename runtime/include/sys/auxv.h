/* The auxiliary vector, which the loader leaves on the first stack. */
#ifndef _SYS_AUXV_H
#define _SYS_AUXV_H

#include <bits/auxiliary_vector.h>

unsigned long getauxval(unsigned long);

#endif
