/* SSE4.2's intrinsics are with those of SSE4.1. */
#include <smmintrin.h>
