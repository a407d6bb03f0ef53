/* Memory that lasts until the function returns. */
#ifndef _ALLOCA_H
#define _ALLOCA_H

#include <bits/size_t.h>

#undef alloca
#define alloca(size) __builtin_alloca(size)

#endif
