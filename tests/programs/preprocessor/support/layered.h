int outer_level = __INCLUDE_LEVEL__;
#include_next <layered.h>
