#pragma once

#include <cstdint>

#include "core/context.h"
#include "nmf/factors.h"

// Non-negative matrix factorisation for the Frobenius loss.
namespace gensvm_pcp::nmf {

struct Options {
  size_t rank = 1;
  // The first comes from the singular vectors, and the others from the seed.
  size_t starts = 1;
  uint32_t seed = 0;
  size_t max_iterations = 1;
  // An iteration that moves the product by less than this share of ‖A‖ is the last.
  double tolerance = 0;
  // Among the factorisations that fit about as well, take the one that untangle.h describes.
  bool untangles = false;
};

struct Summary {
  // Rows × rank and rank × columns. The rows of h have length 1 or 0, and the largest component
  // comes first.
  Matrix w, h;
  double relative_error = 0;
  size_t iterations = 0;
  bool converged = true;
};

// The best of the starts.
Summary factorize(Matrix a, const Options& options, Context& context);

}  // namespace gensvm_pcp::nmf
