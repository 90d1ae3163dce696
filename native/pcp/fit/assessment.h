#pragma once

#include <vector>

#include "pcp/data/observations.h"
#include "pcp/fit/fit.h"

namespace gensvm_pcp::pcp {

// A singular value counts towards the rank if it is at least this share of the largest.
inline constexpr double kRankThreshold = 1e-4;

struct Assessment {
  // Relative, over the hidden entries. NaN if there are none, or if they are all zero. Extreme ones
  // do not count: no L predicts them, and they would drown all the rest.
  double error;
  size_t rank;
  double sparsity;
  // The largest spike that has shaped L, where it should have gone to S.
  std::optional<Spike> stray_spike;
  // Whether L has been wiped out, or swamps the ordinary entries.
  bool misses_data;
};

// L = scores · loadingsᵀ, with orthonormal loadings whose largest entry in size is positive.
struct Patterns {
  Vector singular_values;
  Matrix scores, loadings;
};

// Judges fits against the whole data, of which a solver saw all but `hidden`.
class Assessor {
 public:
  Assessor(const Observations& whole, const std::vector<size_t>& hidden, bool error_with_sparse,
           Context& context);

  Assessment assess(const Fit& fit);
  // These two are of the L just assessed, in the caller's unit. The second takes it unpacked.
  double largest_singular_value() const { return rank_ > 0 ? components_.values[0] : 0; }
  Patterns patterns(ConstMatrixView low_rank) const;

 private:
  void find_components(const Fit& fit);
  double hidden_error(const Fit& fit) const;
  double sparsity(const Fit& fit) const;
  std::optional<Spike> find_stray_spike(const Fit& fit) const;
  bool misses_data(const Fit& fit) const;

  const Observations& whole_;
  const std::vector<size_t>& hidden_;
  const bool error_with_sparse_;
  Context& context_;
  Components components_;
  size_t rank_ = 0;
};

}  // namespace gensvm_pcp::pcp
