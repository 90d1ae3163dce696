#include "linalg/spectral/tridiagonal.h"

#include "simd/target.h"

namespace gensvm_pcp::linalg {
namespace {

struct Bands {
  const double *diagonal, *below;
  size_t size;
  double smallest_pivot;
};

// The same, times a power of two that brings the norm near 1, with the squares of `below`.
struct ScaledBands {
  const double *diagonal, *coupling;
  size_t size;
  double factor;
};

#define GENSVM_PCP_KERNELS "linalg/spectral/tridiagonal_kernels.h"
#include "simd/for_each_target.h"

// Moving a pivot or a coupling off zero by this share of the norm changes less than rounding does.
constexpr double kSmallestPivot = 1e-20;
// Below this the pivots would underflow, so the matrix counts as zero.
constexpr double kSmallestBound = 1e-250;
// Above this the bracket around an eigenvalue would overflow, and bisection would never end.
constexpr double kLargestBound = 1e300;

}  // namespace

Tridiagonal::Tridiagonal(size_t size)
    : size_(size),
      work_(padded(size), padded(size)),
      reflectors_(size + 1, padded(size)),
      scratch_(3, padded(size) * kBatch),
      diagonal_(size),
      below_(size + 1),
      scaled_(2, size) {}

void Tridiagonal::reduce(ConstMatrixView a, const Context& context) {
  // The blocks on the diagonal are kept whole, so that every row ends with a full vector.
  for (size_t i = 0; i < size_; ++i) {
    std::copy_n(a.row(i), i + 1, work_.row(i));
    for (size_t j = i + 1; j < padded(i + 1); ++j) work_(i, j) = j < size_ ? a(j, i) : 0;
  }
  double *pending = scratch_.row(0), *next = scratch_.row(1);
  std::fill_n(pending, padded(size_), 0.0);
  const auto eliminate = GENSVM_PCP_DISPATCH(eliminate_row);
  for (size_t row = size_; row-- > 0; std::swap(pending, next)) {
    if (row % 64 == 63) context.check_stop();
    eliminate(work_, row, reflectors_, pending, next, diagonal_[row], below_[row]);
  }
  bound_ = 0;
  for (size_t i = 0; i < size_; ++i) {
    const double reach = std::abs(diagonal_[i]) + std::abs(below_[i]) + std::abs(below_[i + 1]);
    if (!(reach <= kLargestBound)) throw NumericError("the iteration overflowed");
    bound_ = std::max(bound_, reach);
  }
  if (bound_ < kSmallestBound) bound_ = 0;
  factor_ = bound_ > 0 ? std::ldexp(1, -std::ilogb(bound_)) : 1;
  for (size_t i = 0; i < size_; ++i) {
    const double below = std::max(std::abs(below_[i]) * factor_, kSmallestPivot);
    scaled_(0, i) = diagonal_[i] * factor_;
    scaled_(1, i) = below * below;
  }
}

void Tridiagonal::count_above(const double* points, size_t count, double* above) const {
  const ScaledBands bands{scaled_.row(0), scaled_.row(1), size_, factor_};
  GENSVM_PCP_DISPATCH(count_above)(bands, points, count, above);
}

Tridiagonal::Probe Tridiagonal::probe(const double* points, size_t count) const {
  Probe result;
  const ScaledBands bands{scaled_.row(0), scaled_.row(1), size_, factor_};
  GENSVM_PCP_DISPATCH(probe)(bands, points, count, result);
  return result;
}

double Tridiagonal::find_vectors(const double* eigenvalues, MatrixView vectors) {
  const Bands bands{diagonal_.data(), below_.data(), size_, kSmallestPivot * bound_};
  return GENSVM_PCP_DISPATCH(find_vectors)(bands, reflectors_, eigenvalues, scratch_, vectors);
}

}  // namespace gensvm_pcp::linalg
