/* Written by runtime/scripts/math_tables.py. */
#pragma once

#define PI_L 0x1.921fb54442d1846ap1L
#define LN2_L 0x1.62e42fefa39ef358p-1L
#define LN10_L 0x1.26bb1bbb5551582ep1L
#define LOG2_E_L 0x1.71547652b82fe178p0L
#define LOG10_2_L 0x1.34413509f79fef32p-2L
#define EULER_LESS_LN2_L (-0x1.dadb014541eb207p-4L)
#define HALF_LN_2PI_L 0x1.d67f1c864beb4a6ap-1L

/* Each of these is the sum of its pieces. The short ones multiply exactly. */
#define LN2_1 0x1.62e42fefcp-1
#define LN2_2 (-0x1.c610ca86c3899p-37)
#define LOG2_E_1 0x1.7154768p0
#define LOG2_E_2 (-0x1.6a3e80f444178p-27)
#define LOG10_E_1 0x1.bcb7b18p-2
#define LOG10_E_2 (-0x1.6c8d78e6acaa4p-29)
#define HALF_PI_1 0x1.921fb54442d18p0
#define HALF_PI_2 0x1.1a62633145c07p-54
#define SINE_STEP_1 0x1.921fb58p-5
#define SINE_STEP_2 (-0x1.dde974p-32)
#define SINE_STEP_3 0x1.1a62633145c07p-59

/* 2^(i/128), as high * (1 + low). */
extern const struct pair __powers_of_two[128];

/* (e^r - 1 - r) / r^2, within 2^-46. */
static const double exp_terms[4] = {
    0x1.fffffffffff55p-2, 0x1.5555555555525p-3, 0x1.55555ad7c06f6p-5, 0x1.11111437051e9p-7,
};

/* (e^r - 1 - r) / r^2, within 2^-58. */
static const double expm1_terms[5] = {
    0x1.0p-1, 0x1.55555555554dbp-3, 0x1.5555555555518p-5, 0x1.111115008222dp-7, 0x1.6c16c55b90eafp-10,
};

/* Around 1, which is entry 75: an inverse of 8 bits, and minus its logarithm. */
extern const struct log_step __log_steps[128];

/* (log(1 + r) - r + r^2/2) / r^3, within 2^-58. */
static const double log_terms[7] = {
    0x1.5555555555555p-2, -0x1.000000000002dp-2, 0x1.99999999999ebp-3, -0x1.5555554a21e57p-3, 0x1.2492491a63838p-3,
    -0x1.000599b0ef46fp-3, 0x1.c726a07e65f92p-4,
};

/* sin(i * pi/64), with a short high part. */
extern const struct pair __sines[128];

/* (sin r - r) / r^3, in r^2, within 2^-55. */
static const double sine_terms[3] = {
    -0x1.5555555555555p-3, 0x1.11111110bf615p-7, -0x1.a018a5fcb09a9p-13,
};

/* (cos r - 1) / r^2, in r^2, within 2^-52. */
static const double cosine_terms[3] = {
    -0x1.ffffffffffffdp-2, 0x1.555555549d8ap-5, -0x1.6c153a5463d2ap-10,
};

/* The bits of 1 / (2 pi), with the point after the second word. */
extern const uint64_t __turns_per_radian[262];

/* atan(i/64). */
extern const struct pair __arc_tangents[65];

/* (atan u - u) / u^3, in u^2, within 2^-50. */
static const double atan_terms[3] = {
    -0x1.5555555555546p-2, 0x1.99999991587c3p-3, -0x1.248cde4d7e1c1p-3,
};

/* (asin u - u) / u^3, in u^2, within 2^-52. */
static const double asin_terms[4] = {
    0x1.555555555554fp-3, 0x1.3333333395be8p-4, 0x1.6db6cc64d5b7bp-5, 0x1.f282fb93fef15p-6,
};

/* erf(x) / x, in x^2 up to 1, within 2^-74. */
static const long double erf_terms[15] = {
    0x1.20dd750429b6d11ap0L, -0x1.812746b0379e6c22p-2L, 0x1.ce2f21a042be1a12p-4L, -0x1.b82ce31288b47492p-6L,
    0x1.565bcd0e6a2ee7e4p-8L, -0x1.c02db40035f1da6cp-11L, 0x1.f9a326f7ac5b15e2p-14L, -0x1.f4d25bf9af03a7aep-17L,
    0x1.b9e6c38e5cf3d432p-20L, -0x1.5f73c3bf14b91748p-23L, 0x1.fcbb312b4844303ap-27L, -0x1.517ce02f1265ede2p-30L,
    0x1.9a0fcb5e22c5a9ccp-34L, -0x1.b40e7abf9f00062cp-38L, 0x1.3c01fd3a74541b46p-42L,
};

/* erfc(x) e^(x^2) (x + 4), in (x - 4) / (x + 4), within 2^-69. */
static const long double erfc_terms[28] = {
    0x1.18932bf08e154426p0L, -0x1.f3fe31ecb49bf222p-1L, 0x1.8be202d26c7058acp-1L, -0x1.14eacb1ad03490b8p-1L,
    0x1.52cac2371014e202p-2L, -0x1.645fd8a4bb891f7ap-3L, 0x1.38dbd2c8e34f92c2p-4L, -0x1.b00c052c857e42c8p-6L,
    0x1.908f47222c8a944p-8L, -0x1.269b5152f9ad91ccp-12L, -0x1.dd28436715e7a52ep-12L, 0x1.72cd9d2880b463b2p-13L,
    -0x1.e7f015a4754bae8ap-19L, -0x1.3c6d6bbc1ac8e476p-16L, 0x1.3b1991586b593c08p-18L, 0x1.7e0fff57660dbc6p-20L,
    -0x1.c78f500239fb96cep-21L, -0x1.3ddd77fc820be196p-24L, 0x1.12ccc444894904d6p-23L, -0x1.8656c5c805b8c61ap-31L,
    -0x1.4aaf82dabf317ceep-26L, 0x1.1efe945e6caf4672p-30L, 0x1.9eddf751b5bb5cd4p-29L, -0x1.1f8710e4a09bdfecp-32L,
    -0x1.f88595e4085cd7eep-32L, 0x1.247c02a1b5f81918p-34L, 0x1.a7fa55632c05b1cap-35L, -0x1.aca850848ea44fa6p-37L,
};

/* log gamma(2 + t) / t, within 2^-72. */
static const long double gamma_terms[23] = {
    0x1.b0ee6072093ce16cp-2L, 0x1.4a34cc4a60fa6462p-2L, -0x1.13e001a557606814p-4L, 0x1.51322ac7d8482f5ap-6L,
    -0x1.e404fc218f5f0a08p-8L, 0x1.7add6eadb6dafe44p-9L, -0x1.38ac5c2bf8f7b0b6p-10L, 0x1.0b36af862779c03ep-11L,
    -0x1.d3fd4c76b05cdedep-13L, 0x1.a127b1006558906ep-14L, -0x1.78de5be62270a9bep-15L, 0x1.580dcb206e6a678ap-16L,
    -0x1.3cbc929b689d14f2p-17L, 0x1.2598404a22ded622p-18L, -0x1.11b38223188186e6p-19L, 0x1.005435e98d026902p-20L,
    -0x1.e240253b88f43a9ap-22L, 0x1.c9b2c129fcfb6becp-23L, -0x1.b18ad1bac0cad3fcp-24L, 0x1.80e98328e1055c6ap-25L,
    -0x1.6e54b385bb30ac0ap-26L, 0x1.04df7c55ec7f910cp-26L, -0x1.f3aa6cde88c88ab4p-28L,
};

/* x times what Stirling's formula leaves, in 1/x^2, within 2^-68. */
static const long double stirling_terms[7] = {
    0x1.5555555555555554p-4L, -0x1.6c16c16c16bc76aep-9L, 0x1.a01a019f671dc508p-11L, -0x1.38137ed9c295b0fcp-11L,
    0x1.b94e0cf2726380d4p-11L, -0x1.f5108b8eced69208p-10L, 0x1.78e82b14b977a1c6p-8L,
};
