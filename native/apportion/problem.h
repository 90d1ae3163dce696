#pragma once

#include <cstdint>
#include <vector>

#include "core/context.h"
#include "core/matrix.h"

// X ≈ GF with F ≥ 0, each column of G of mean 1, and G ≥ −0.2, by Huber's loss of (x − GF) / u.
// Matrices over the samples are held transposed and padded, so that a vector spans samples.
namespace gensvm_pcp::apportion {

inline constexpr double kLeastContribution = -0.2;
// A scaled residual beyond this counts by its size, and no longer by its square.
inline constexpr double kOutlier = 4;

struct Data {
  // Both have a row per sample.
  Data(ConstMatrixView values, ConstMatrixView uncertainties);
  // Of some samples, which may repeat.
  Data(const Data& all, const std::vector<int32_t>& samples);

  size_t samples() const { return x.columns(); }
  size_t species() const { return x.rows(); }

  // Species × samples, each species in its own unit. `precision` is 1 / u, and 0 in the padding.
  Matrix x, precision;
  Vector units;
};

struct Factors {
  // Sources × samples, and sources × species in `Data::units`.
  Matrix g, f;
};

// One element of either factor.
struct Element {
  bool is_profile;
  size_t source, index;
};

struct Pin {
  Element element;
  double value;
};

// f(source, species) = ratio · f(source, leader). A leader follows no other, and neither is pinned.
struct Tie {
  size_t source, species, leader;
  double ratio;
};

struct Constraints {
  std::vector<Pin> pins;
  std::vector<Tie> ties;
  // Then each sample is fitted by itself, and the contributions may have any mean.
  bool holds_profiles = false;
};

struct Fit {
  Factors factors;
  double loss = 0, q_true = 0, q_robust = 0, iterations = 0;
  bool converged = false;
};

}  // namespace gensvm_pcp::apportion
