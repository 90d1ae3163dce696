#include "gensvm/fit.h"

#include <cmath>

#include "gensvm/features/eigen_features.h"
#include "gensvm/features/linear_features.h"
#include "gensvm/kernel/coefficients.h"
#include "gensvm/kernel/plain_path.h"
#include "gensvm/landmarks/features.h"
#include "gensvm/simplex.h"
#include "linalg/level1.h"

namespace gensvm_pcp::gensvm {
namespace {

void require_shape(const Matrix& v, size_t columns, size_t classes) {
  if (v.columns() == columns && v.rows() == classes - 1) return;
  throw InvalidInput("seedV must be " + std::to_string(columns) + " × " +
                     std::to_string(classes - 1) + ", but it is " + std::to_string(v.columns()) +
                     " × " + std::to_string(v.rows()));
}

Matrix linear_start(const WarmStart& start, const TrainingSet& set,
                    const LinearFeatures& features) {
  const Scaling &before = start.scaling, &now = set.scaling;
  require_shape(start.v, 1 + now.factors.size(), set.classes.size());
  Matrix v = start.v;
  for (size_t k = 0; k < v.rows() && before.factors.size() == now.factors.size(); ++k) {
    for (size_t f = 0; f < now.factors.size(); ++f) {
      const double raw_weight = v(k, 1 + f) * before.factors[f];
      v(k, 0) += raw_weight * (now.offsets[f] - before.offsets[f]);
      v(k, 1 + f) = now.factors[f] != 0 ? raw_weight / now.factors[f] : 0;
    }
  }
  return features.from_predictor(v);
}

Matrix kernel_start(const WarmStart& start, const TrainingSet& set, const EigenFeatures& features) {
  if (start.scores.size() == 0) {
    require_shape(start.v, features.design().columns(), set.classes.size());
    return start.v;
  }
  require_shape(start.v, 1, set.classes.size());
  require_shape(start.scores, set.rows.size(), set.classes.size());
  Matrix v = features.from_scores(start.scores);
  for (size_t k = 0; k < v.rows(); ++k) v(k, 0) = start.v(k, 0);
  return v;
}

std::vector<int32_t> support_vectors(ConstMatrixView contrasts,
                                     const std::vector<int32_t>& labels) {
  std::vector<int32_t> rows;
  rows.reserve(labels.size());
  for (size_t i = 0; i < labels.size(); ++i) {
    const auto score = [&](size_t k) { return k < contrasts.rows ? contrasts(k, i) : 0; };
    const size_t own = labels[i];
    bool supports = false;
    for (size_t k = 0; k <= contrasts.rows; ++k) {
      supports |= k != own && score(own) - score(k) <= 1 + kSupportTolerance;
    }
    if (supports) rows.push_back(static_cast<int32_t>(i));
  }
  return rows;
}

// Leaves `v` in the design's own features.
Fit solve(const TrainingSet& set, const Features& features, const Setting& setting,
          const Matrix& start, double start_lambda, Context& context) {
  const auto minimizer = set.minimizer(features.design(), features.order(), setting.shape, context);
  if (start.size() > 0) minimizer->start_from(to_contrasts(start), start_lambda);
  Fit result;
  result.summary = minimizer->minimize(setting);
  result.support = support_vectors(minimizer->solution().scores(), set.data.labels);
  result.v = to_coordinates(minimizer->solution().point());
  result.predictor = features.to_predictor(result.v);
  return result;
}

// A start only saves time, so one that says nothing about these rows is passed over.
void give_start(PlainPath& path, const WarmStart& start, const Matrix& seed,
                const Setting& setting) {
  const double lambda = start.lambda > 0 ? start.lambda : setting.lambda;
  if (seed.size() > 0) path.begin(setting.shape).start_from_predictor(to_contrasts(seed), lambda);
  if (start.scores.size() == 0) return;
  Matrix scores = start.scores;
  for (size_t k = 0; k < scores.rows(); ++k) {
    for (size_t i = 0; i < scores.columns(); ++i) scores(k, i) += start.v(k, 0);
  }
  path.begin(setting.shape).start_from_scores(to_contrasts(scores), lambda);
}

Fit fit_plain_kernel(const TrainingSet& set, const Setting& setting, const WarmStart& start,
                     Context& context) {
  const size_t rows = set.rows.size(), classes = set.classes.size();
  Matrix seed;
  if (start.scores.size() > 0) {
    require_shape(start.v, 1, classes);
    require_shape(start.scores, rows, classes);
  } else if (start.v.size() > 0) {
    // A V on the eigenvectors has fewer rows.
    require_shape(start.v, std::min(start.v.columns(), 1 + rows), classes);
    seed = predictor_of(start.v, set, context);
  }
  PlainPath path(set, context);
  give_start(path, start, seed, setting);
  Fit result;
  result.summary = path.compact(setting, path.fit(setting));
  result.support = support_vectors(path.solution().scores(), set.data.labels);

  const Matrix predictor = to_coordinates(path.solution().predictor());
  result.basis_rows = UsedRows(predictor.view().column_range(1, 1 + rows)).positions;
  if (result.basis_rows.empty()) result.basis_rows = {0};
  result.predictor = Matrix::with_padding(classes - 1, 1 + result.basis_rows.size());
  for (size_t k = 0; k + 1 < classes; ++k) {
    result.predictor(k, 0) = predictor(k, 0);
    for (size_t j = 0; j < result.basis_rows.size(); ++j) {
      result.predictor(k, 1 + j) = predictor(k, 1 + result.basis_rows[j]);
    }
  }
  return result;
}

EigenFeatures eigen_features(const TrainingSet& set, Context& context) {
  const Dataset& data = set.data;
  std::optional<CholeskyFeatures> factor;
  if (set.basis->is_semidefinite()) {
    factor.emplace(*set.basis, *data.x, set.rows, context);
  }
  return {*set.basis, *data.x, set.rows, data.eigen_cutoff, factor ? &*factor : nullptr, context};
}

Fit fit_set(const TrainingSet& set, const Setting& setting, const WarmStart& start,
            Context& context) {
  if (is_plain(set)) return fit_plain_kernel(set, setting, start, context);
  if (!set.landmarks.empty()) {
    Fit result = solve(set, LandmarkFeatures(set, context), setting, {}, 0, context);
    result.basis_rows = set.landmarks;
    return result;
  }
  const bool is_warm = start.v.size() > 0;
  if (set.basis) {
    const EigenFeatures features = eigen_features(set, context);
    const Matrix v = is_warm ? kernel_start(start, set, features) : Matrix();
    Fit result = solve(set, features, setting, v, start.lambda, context);
    result.took_slow_route = has_plain_route(set);
    return result;
  }
  const Dataset& data = set.data;
  const LinearFeatures features(data, set.rows, data.classes, set.columns, set.scaling, context);
  const Matrix v = is_warm ? linear_start(start, set, features) : Matrix();
  Fit result = solve(set, features, setting, v, start.lambda, context);
  result.v = result.predictor;
  return result;
}

}  // namespace

Fit fit(const Dataset& data, const KernelSpec& kernel, const Setting& setting,
        const WarmStart& start, Context& context) {
  const TrainingSet set(data, first_rows(data.x->rows()), kernel, context);
  require(set.rows.size() == data.x->rows() && set.classes.size() == data.classes,
          "every row must have weight, and every class a row");
  require(set.classes.size() > 1, "a fit needs at least two classes");
  Fit result = fit_set(set, setting, start, context);
  for (const Matrix* part : {&result.v, &result.predictor}) {
    if (std::isfinite(linalg::sum_of_sizes(part->data(), part->size()))) continue;
    throw NumericError("the model's weights overflowed; rescale the data");
  }
  result.scaling = set.scaling;
  result.knees = set.knees;
  result.columns = set.knees.empty() ? set.columns : summarize_columns(*data.x, set.rows, context);
  result.gamma = set.kernel.gamma;
  result.flaw = find_flaw(set, context);
  return result;
}

}  // namespace gensvm_pcp::gensvm
