#include "gensvm/training_set.h"

#include <cmath>

#include "gensvm/features/relevance.h"
#include "gensvm/landmarks/choice.h"
#include "gensvm/landmarks/features.h"
#include "gensvm/landmarks/streamed_minimizer.h"
#include "gensvm/solver/majorization.h"
#include "gensvm/solver/newton.h"
#include "gensvm/sparse/sparse_minimizer.h"

namespace gensvm_pcp::gensvm {
namespace {

std::unique_ptr<const Dataset> bent(const Dataset& data, const Vector& knees, Context& context) {
  if (knees.empty()) return nullptr;
  auto copy = std::make_unique<Dataset>(data);
  copy->x = take_logarithms(*data.x, knees, context);
  copy->is_expendable = false;
  return copy;
}

KernelSpec with_plain_gamma(KernelSpec spec, const TrainingSet& set) {
  if (!std::exchange(spec.scales_gamma, false)) return spec;
  const double unit = spec.type == Kernel::laplacian
                          ? mean_distance(*set.data.x, set.rows, set.scaling.factors)
                          : variance_of_entries(set.columns, set.scaling) *
                                static_cast<double>(set.columns.means.size());
  if (unit > 0) spec.gamma /= unit;
  // Such features overflow in the kernel too, which says so.
  if (!std::isnormal(spec.gamma)) spec.gamma = 1;
  return spec;
}

}  // namespace

TrainingSet::TrainingSet(const Dataset& dataset, RowList candidates, const KernelSpec& spec,
                         Context& context)
    : knees(dataset.scale == Scale::relevance ? find_knees(dataset, candidates, context)
                                              : Vector()),
      with_logarithms(bent(dataset, knees, context)),
      data(with_logarithms ? *with_logarithms : dataset) {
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
  if (data.scale == Scale::relevance) weigh_by_relevance(data, rows, scaling, context);
  kernel = with_plain_gamma(spec, *this);
  if (kernel.type == Kernel::linear) return;
  std::vector<int32_t> spanning = rows;
  if (data.landmarks > 0 && data.landmarks < rows.size()) {
    landmarks = choose_landmarks(*this, context);
    spanning.resize(landmarks.size());
    for (size_t j = 0; j < landmarks.size(); ++j) spanning[j] = rows[landmarks[j]];
  }
  basis.emplace(*data.x, spanning, scaling, kernel);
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
  if (!landmarks.empty() && !holds_landmark_features(*this)) {
    return std::make_unique<StreamedMinimizer>(static_cast<const StreamedRows&>(design),
                                               std::move(aims), shape, context);
  }
  if (data.solver == Solver::majorization) {
    return std::make_unique<Majorization>(design, aims, shape, context);
  }
  if (is_too_wide_and_sparse(design, aims.classes - 1)) {
    return std::make_unique<SparseMinimizer>(design, aims, shape, context);
  }
  return std::make_unique<Newton>(design, std::move(aims), shape, context);
}

}  // namespace gensvm_pcp::gensvm
