// error: 3:10: absent.h: No such file or directory

#include "absent.h"
int never_reached = undeclared;
