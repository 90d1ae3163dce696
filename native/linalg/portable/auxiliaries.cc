// The small routines of LAPACK that are written in a Fortran too new for f2c.
#include <algorithm>
#include <cfloat>
#include <cmath>
#include <cstddef>

namespace {

// Squares of sizes between these can be summed with no overflow and no loss to underflow.
constexpr double kLeastPlain = 0x1p-450, kMostPlain = 0x1p450;

// A power of two by which values up to `largest` can be divided, exactly, before they are squared.
double safe_unit(double largest) {
  const bool is_plain = largest >= kLeastPlain && largest <= kMostPlain;
  if (is_plain || largest == 0 || !std::isfinite(largest)) return 1;
  return std::ldexp(1.0, std::ilogb(largest));
}

}  // namespace

extern "C" {

// The caller learns of a bad argument from `info`.
void xerbla_(const char*, const int*, size_t) {}

double dlamch_(const char* which, size_t) {
  switch (*which & ~0x20) {
    case 'E':
      return DBL_EPSILON / 2;
    case 'P':
      return DBL_EPSILON;
    case 'S':
    case 'U':
      return DBL_MIN;
    case 'O':
      return DBL_MAX;
    case 'B':
      return FLT_RADIX;
    case 'N':
      return DBL_MANT_DIG;
    case 'M':
      return DBL_MIN_EXP;
    case 'L':
      return DBL_MAX_EXP;
    case 'R':
      return 1;
    default:
      return 0;
  }
}

double dlamc3_(const double* a, const double* b) { return *a + *b; }

double droundup_lwork__(const int* size) { return *size; }

// Updates scale² · sum by the squares of x.
void dlassq_(const int* n, const double* x, const int* step, double* scale, double* sum) {
  const ptrdiff_t stride = std::abs(*step);
  const double before = *scale * std::sqrt(*sum);
  double largest = before;
  for (int i = 0; i < *n; ++i) largest = std::max(largest, std::abs(x[i * stride]));
  const double unit = safe_unit(largest);
  double total = (before / unit) * (before / unit);
  if (unit == 1) {
    for (int i = 0; i < *n; ++i) total += x[i * stride] * x[i * stride];
  } else {
    for (int i = 0; i < *n; ++i) total += (x[i * stride] / unit) * (x[i * stride] / unit);
  }
  *scale = unit;
  *sum = total;
}

double dnrm2_(const int* n, const double* x, const int* step) {
  double scale = 1, sum = 0;
  dlassq_(n, x, step, &scale, &sum);
  return scale * std::sqrt(sum);
}

// The rotation that takes (f, g) to (r, 0), with c ≥ 0.
void dlartg_(const double* first, const double* second, double* c, double* s, double* r) {
  const double unit = safe_unit(std::max(std::abs(*first), std::abs(*second)));
  const double f = *first / unit, g = *second / unit;
  if (g == 0) {
    *r = *first;
    *c = 1;
    *s = 0;
    return;
  }
  const double length = std::sqrt(f * f + g * g), signed_length = f < 0 ? -length : length;
  *c = std::abs(f) / length;
  *s = g / signed_length;
  *r = signed_length * unit;
}
}
