#include "gensvm/training_set.h"

#include <cmath>

#include "gensvm/solver/majorization.h"
#include "gensvm/solver/newton.h"
#include "gensvm/sparse/sparse_minimizer.h"

namespace gensvm_pcp::gensvm {
namespace {

KernelSpec with_plain_gamma(KernelSpec spec, const ColumnSummary& columns, const Scaling& scaling) {
  if (!std::exchange(spec.scales_gamma, false)) return spec;
  const double variance = variance_of_entries(columns, scaling);
  if (variance > 0) spec.gamma /= variance * static_cast<double>(columns.means.size());
  // Such features overflow in the kernel too, which says so.
  if (!std::isnormal(spec.gamma)) spec.gamma = 1;
  return spec;
}

}  // namespace

TrainingSet::TrainingSet(const Dataset& dataset, RowList candidates, const KernelSpec& spec,
                         Context& context)
    : data(dataset) {
  std::vector<bool> is_present(data.classes);
  rows.reserve(candidates.count);
  for (size_t position = 0; position < candidates.count; ++position) {
    if (!has_weight(data, candidates[position])) continue;
    rows.push_back(candidates.index[position]);
    is_present[data.labels[rows.back()]] = true;
  }
  require(!rows.empty(), "a fit needs a training row whose weight is above 0");
  for (size_t label = 0; label < data.classes; ++label) {
    if (is_present[label]) classes.push_back(static_cast<int32_t>(label));
  }
  columns = summarize_columns(*data.x, rows, context);
  scaling = learn_scaling(data.scale, columns);
  for (const int32_t column : data.unscaled) {
    scaling.offsets[column] = 0;
    scaling.factors[column] = 1;
  }
  kernel = with_plain_gamma(spec, columns, scaling);
  if (kernel.type != Kernel::linear) basis.emplace(*data.x, rows, scaling, kernel);
}

Targets TrainingSet::targets(RowList positions, Weights weights) const {
  std::vector<int32_t> position_of(data.classes);
  for (size_t k = 0; k < classes.size(); ++k) position_of[classes[k]] = static_cast<int32_t>(k);
  Vector class_sizes(data.classes);
  for (const int32_t row : rows) ++class_sizes[data.labels[row]];

  Targets targets{{}, classes.size(), {}};
  // With room for the padding that a solver adds.
  targets.labels.reserve(padded(positions.count));
  targets.weights.reserve(padded(positions.count));
  for (size_t i = 0; i < positions.count; ++i) {
    const int32_t row = rows[positions[i]], label = data.labels[row];
    const double peers = weights == Weights::group
                             ? static_cast<double>(classes.size()) * class_sizes[label]
                             : static_cast<double>(rows.size());
    targets.labels.push_back(position_of[label]);
    targets.weights.push_back((data.sample_weights.empty() ? 1 : data.sample_weights[row]) / peers);
  }
  return targets;
}

std::unique_ptr<Minimizer> TrainingSet::minimizer(const Rows& design, RowList positions,
                                                  const LossShape& shape, Context& context) const {
  require(classes.size() > 1, "a fit needs at least two classes");
  Targets aims = targets(positions, shape.weights);
  if (data.solver == Solver::majorization) {
    return std::make_unique<Majorization>(design, aims, shape, context);
  }
  if (is_too_wide_and_sparse(design, aims.classes - 1)) {
    return std::make_unique<SparseMinimizer>(design, aims, shape, context);
  }
  return std::make_unique<Newton>(design, std::move(aims), shape, context);
}

}  // namespace gensvm_pcp::gensvm
