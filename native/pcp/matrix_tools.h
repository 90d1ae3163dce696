#pragma once

#include "core/context.h"
#include "core/matrix.h"

// Questions about a plain matrix that has no missing entry.
namespace gensvm_pcp::pcp {

// How many singular values are at least `threshold` times the largest.
size_t matrix_rank(ConstMatrixView matrix, double threshold, Context& context);

struct Projection {
  // All of them, largest first.
  Vector singular_values;
  // The nearest matrix of the given rank. Empty if that is 0.
  Matrix nearest;
};
Projection project(ConstMatrixView matrix, size_t rank, Context& context);

}  // namespace gensvm_pcp::pcp
