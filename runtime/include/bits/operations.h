/* How the intrinsics beyond SSE2 are made.
 *
 * One that is a single instruction is a macro, which costs next to nothing until it is used. Its prototype has a letter
 * for the result and one for each parameter:
 *
 *     f d i   __m128 __m128d __m128i        n   int              k   a constant: the instruction's immediate
 *     F D I   __m256 __m256d __m256i        l   long long        s r   float, double
 *
 * An instruction with two operands that is given one takes it for both. A broadcast may be given a number.
 */
#pragma once

#include <bits/vectors.h>

#define __OP(op, prototype, ...) __builtin_lathe_intrinsic(#op, #prototype, __VA_ARGS__)
#define __NEEDS(extension) __INTRINSIC __attribute__((__target__(extension)))
