/* All the intrinsics, under the name that gcc gives them. */
#include <immintrin.h>
