#pragma once

#include "core/matrix.h"

// Splits samples among known sources, and tells one-off events from noise.
namespace gensvm_pcp::patterns {

struct Sources {
  // Sources × columns.
  Matrix profiles;
  // The usual strength of each, and how much it varies. They settle what a sample leaves open.
  Vector centres, spreads;
  bool non_negative = true;
};

struct Noise {
  // In column j, a measurement of x has the variance constant[j] + proportional[j] · x².
  Vector constant, proportional;
  // An event lies more standard deviations than this above, or below, what is expected.
  double above = 0, below = 0;

  double variance(size_t column, double squared_value) const {
    return constant[column] + proportional[column] * squared_value;
  }
};

struct Samples {
  // NaN where missing.
  Matrix values;
  // Empty, or the shape of `values`. A value under its limit is only known to be so.
  Matrix limits;
};

}  // namespace gensvm_pcp::patterns
