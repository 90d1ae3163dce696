#pragma once

#include <vector>

#include "pcp/data/observations.h"
#include "pcp/data/spectrum.h"

namespace gensvm_pcp::pcp {

// A singular value counts towards the rank if it is at least this share of the largest.
inline constexpr double kRankThreshold = 1e-4;

struct Assessment {
  // Relative, over the hidden entries. NaN if there are none, or if they are all zero.
  double error;
  size_t rank;
  double sparsity;
};

// L = scores · loadingsᵀ, with orthonormal loadings whose largest entry in size is positive.
struct Patterns {
  Vector singular_values;
  Matrix scores, loadings;
};

// Judges packed L and S against the whole data, of which a solver saw all but `hidden`.
class Assessor {
 public:
  Assessor(const Observations& whole, const std::vector<size_t>& hidden, bool error_with_sparse,
           Context& context);

  Assessment assess(const double* low_rank, const double* sparse);
  // These two are of the L just assessed. The second takes it unpacked, in the caller's unit.
  double largest_singular_value() const { return spectrum_.value(0); }
  Patterns patterns(ConstMatrixView low_rank) const;

 private:
  double hidden_error(const double* low_rank, const double* sparse) const;
  double sparsity(const double* sparse) const;

  const Observations& whole_;
  const std::vector<size_t>& hidden_;
  const bool error_with_sparse_;
  Context& context_;
  Spectrum spectrum_;
};

}  // namespace gensvm_pcp::pcp
