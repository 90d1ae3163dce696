#pragma once

#include "core/matrix.h"

namespace gensvm_pcp::nmf {

// A ≈ leftᵀ · right. Each has a row for each component, so that one update serves both.
struct Factors {
  Matrix left, right;

  size_t rank() const { return left.rows(); }
};

}  // namespace gensvm_pcp::nmf
