// What the C that f2c makes of LAPACK expects to find. The lengths of strings are size_t, as in
// library/fortran.h: WebAssembly refuses a call whose types differ from the definition's.
#pragma once

#include <stddef.h>

typedef int integer;
typedef int logical;
typedef float real;
typedef double doublereal;
typedef char* address;
typedef size_t ftnlen;

#define TRUE_ 1
#define FALSE_ 0
#define abs(x) _Generic((x), int : __builtin_abs, default : __builtin_fabs)(x)
#define min(a, b) ((a) <= (b) ? (a) : (b))
#define max(a, b) ((a) >= (b) ? (a) : (b))
#define dabs(x) abs(x)
#define dmin(a, b) min(a, b)
#define dmax(a, b) max(a, b)
