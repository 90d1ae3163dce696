#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "core/context.h"
#include "gensvm/rows/rows.h"

namespace gensvm_pcp::gensvm {

enum class Weights { unit, group };
enum class Kernel { linear, poly, rbf, sigmoid, laplacian };
enum class Solver { newton, majorization };
enum class Scale { none, maxabs, standard, relevance };

struct LossShape {
  double p = 1;
  double kappa = 0;
  Weights weights = Weights::unit;

  bool operator==(const LossShape& other) const {
    return p == other.p && kappa == other.kappa && weights == other.weights;
  }
};

// One point of a grid, apart from its kernel.
struct Setting {
  LossShape shape;
  double lambda = 1e-8;
  double epsilon = 1e-6;
  double max_iterations = 1e8;
};

struct KernelSpec {
  Kernel type = Kernel::linear;
  double gamma = 1;
  double coef = 1;
  double degree = 2;
  // Whether `gamma` is in units of 1 / (features × the variance of the scaled training entries), or
  // for the Laplacian kernel of 1 / the mean distance between them.
  bool scales_gamma = false;
  // Of sparse rows. See KernelBasis::choose_centres.
  bool centres_far_columns = true;

  bool is_of_distance() const { return type == Kernel::rbf || type == Kernel::laplacian; }
};

// What all fits of one call share.
struct Dataset {
  std::shared_ptr<Rows> x;
  // Whether one linear fit alone reads `x`, and may use it up. A dense one then has a spare column.
  bool is_expendable = false;
  std::vector<int32_t> labels;
  size_t classes = 0;
  // Empty means all 1.
  Vector sample_weights;
  Solver solver = Solver::newton;
  Scale scale = Scale::none;
  // The columns that `scale` leaves alone.
  std::vector<int32_t> unscaled;
  // For each column, the first of the indicators that share its relevance, or itself. The number of
  // columns stands for one that has no relevance of its own. Empty means each by itself.
  std::vector<int32_t> families;
  // With any, a kernel model is a sum over so many training rows.
  size_t landmarks = 0;
  double eigen_cutoff = 1e-8;
  // The most that one fit of the plain kernel problem spends on matrices of kernel values.
  double kernel_cache_bytes = 1e9;
};

// The right-hand side of one fit: every class from 0 up is present.
struct Targets {
  std::vector<int32_t> labels;
  size_t classes = 0;
  // Each row's ρ / n.
  Vector weights;
};

struct Summary {
  double loss = 0;
  double iterations = 0;
  bool converged = false;
};

}  // namespace gensvm_pcp::gensvm
