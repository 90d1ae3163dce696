#include "gensvm_values.h"

#include <cmath>

#include "gensvm/features/relevance.h"

namespace gensvm_pcp::gensvm {
namespace {

using gensvm_pcp::to_js;

constexpr size_t kMostClasses = 10000;

void require_finite(const double* values, size_t count) {
  // A product with 0 is NaN for exactly the values that are not finite.
  bool finite = true;
  for (size_t i = 0; i < count; ++i) finite &= values[i] * 0 == 0;
  require(finite, "every value must be finite");
}

Vector finite_doubles(const Fields& fields, const char* name) {
  Vector values = fields.doubles(name);
  require_finite(values.data(), values.size());
  return values;
}

double finite_above(const Fields& fields, const char* name, double bound) {
  const double value = fields.number(name);
  if (std::isfinite(value) && value > bound) return value;
  throw InvalidInput(std::string(name) + " is out of range");
}

Matrix transposed(const Matrix& from) {
  Matrix to = Matrix::with_padding(from.columns(), from.rows());
  for (size_t i = 0; i < from.rows(); ++i) {
    for (size_t j = 0; j < from.columns(); ++j) to(j, i) = from(i, j);
  }
  return to;
}

Scaling read_scaling(const Fields& fields) {
  Scaling scaling{finite_doubles(fields, "offsets"), finite_doubles(fields, "factors")};
  require(scaling.offsets.size() == scaling.factors.size(), "each offset must have one factor");
  return scaling;
}

Napi::Value name_of(Napi::Env env, KernelFlaw flaw) {
  constexpr const char* kNames[] = {"", "identity", "constant", "lopsided"};
  if (flaw == KernelFlaw::none) return env.Null();
  return Napi::String::New(env, kNames[static_cast<size_t>(flaw)]);
}

// With room for the column of ones that a fit puts in front.
std::unique_ptr<Rows> read_expendable_rows(const Fields& owner, const char* name) {
  const Fields x = owner.object(name);
  if (x.has("rowStarts")) return read_rows(owner, name);
  Matrix storage = owner.matrix(
      name, [](size_t rows, size_t columns) { return DenseRows::make_storage(rows, 1 + columns); });
  const size_t columns = storage.columns() - 1, rows = x.count("rows");
  require(columns > 0, "x must have a column");
  require_finite(storage.data(), storage.size());
  return std::make_unique<DenseRows>(std::move(storage), rows, columns);
}

}  // namespace

Matrix read_transposed(const Fields& owner, const char* name) {
  const Matrix matrix = owner.matrix(name);
  require(matrix.size() > 0, "a matrix of coefficients must not be empty");
  require_finite(matrix.data(), matrix.size());
  return transposed(matrix);
}

std::unique_ptr<Rows> read_rows(const Fields& owner, const char* name) {
  const Fields x = owner.object(name);
  if (!x.has("rowStarts")) {
    Matrix values = owner.matrix(name, Matrix::with_padding);
    require(values.columns() > 0, "x must have a column");
    require_finite(values.data(), values.size());
    return std::make_unique<DenseRows>(std::move(values));
  }
  const size_t columns = x.count("columns");
  require(columns > 0 && columns < INT32_MAX, "x must have a column");
  return std::make_unique<SparseRows>(columns, x.indices("rowStarts", size_t{INT32_MAX} + 1),
                                      x.indices("columnIndices", columns),
                                      finite_doubles(x, "values"));
}

Dataset read_dataset(const Fields& fields) {
  Dataset data;
  data.is_expendable = fields.has("isExpendable") && fields.boolean("isExpendable");
  data.x = (data.is_expendable ? read_expendable_rows : read_rows)(fields, "x");
  data.classes = fields.count("classes");
  require(data.classes <= kMostClasses, "there are too many classes");
  data.labels = fields.indices("labels", data.classes);
  require(data.labels.size() == data.x->rows(), "each row must have one label");
  if (fields.has("sampleWeights")) {
    data.sample_weights = finite_doubles(fields, "sampleWeights");
    require(data.sample_weights.size() == data.labels.size(), "each row must have one weight");
    for (const double weight : data.sample_weights) require(weight >= 0, "a weight is negative");
  }
  data.solver = static_cast<Solver>(fields.choice("solver", {"newton", "majorization"}));
  data.scale =
      static_cast<Scale>(fields.choice("scale", {"none", "maxabs", "standard", "relevance"}));
  if (fields.has("families")) {
    data.families = fields.indices("families", data.x->columns() + 1);
    require(data.families.size() == data.x->columns(), "each column must have one family");
  }
  if (fields.has("landmarks")) data.landmarks = fields.count("landmarks");
  if (fields.has("unscaled")) data.unscaled = fields.indices("unscaled", data.x->columns());
  data.eigen_cutoff = fields.number("kernelEigenCutoff");
  require(data.eigen_cutoff >= 0 && data.eigen_cutoff < 1, "kernelEigenCutoff is out of range");
  if (fields.has("kernelCacheBytes"))
    data.kernel_cache_bytes = finite_above(fields, "kernelCacheBytes", 0);
  return data;
}

KernelSpec read_kernel(const Fields& fields) {
  const bool scales_gamma = fields.is_text("gamma") && fields.choice("gamma", {"scale"}) == 0;
  return {static_cast<Kernel>(
              fields.choice("kernel", {"linear", "poly", "rbf", "sigmoid", "laplacian"})),
          scales_gamma ? 1 : finite_above(fields, "gamma", 0),
          finite_above(fields, "coef", -INFINITY), finite_above(fields, "degree", 0), scales_gamma};
}

Setting read_setting(const Fields& fields) {
  const double p = fields.number("p");
  require(p >= 1 && p <= 2, "p is out of range");
  const auto weights = static_cast<Weights>(fields.choice("weights", {"unit", "group"}));
  return {{p, finite_above(fields, "kappa", -1), weights},
          finite_above(fields, "lambda", 0),
          finite_above(fields, "epsilon", 0),
          finite_above(fields, "maxIter", 0)};
}

WarmStart read_warm_start(const Fields& fields) {
  WarmStart start;
  start.v = read_transposed(fields, "V");
  if (fields.has("scores")) start.scores = read_transposed(fields, "scores");
  if (fields.has("scaling")) start.scaling = read_scaling(fields.object("scaling"));
  if (fields.has("lambda")) start.lambda = finite_above(fields, "lambda", 0);
  return start;
}

FoldTask read_fold_task(const Fields& fields, const Dataset& data) {
  FoldTask task;
  task.train = fields.indices("train", data.labels.size());
  task.test = fields.indices("test", data.labels.size());
  const std::vector<Fields> settings = fields.objects("settings");
  require(!settings.empty(), "a task must have a setting");
  task.kernel = read_kernel(settings.front());
  for (const Fields& setting : settings) task.settings.push_back(read_setting(setting));
  task.scores_training_rows = fields.boolean("scoresTrainingRows");
  task.counts_confusion = fields.boolean("countsConfusion");
  task.reports_decisions = fields.has("reportsDecisions") && fields.boolean("reportsDecisions");
  return task;
}

Model read_model(const Fields& fields) {
  Model model{read_transposed(fields, "predictor"), read_scaling(fields.object("scaling")), {}, {}};
  size_t weights = model.scaling.factors.size();
  if (fields.object("scaling").has("knees")) {
    model.knees = finite_doubles(fields.object("scaling"), "knees");
    require(model.knees.size() == weights, "each factor must have one knee");
  }
  KernelSpec kernel = read_kernel(fields.object("params"));
  // A model that was saved in version 1 keeps the rounding that it was fitted with.
  kernel.centres_far_columns = fields.has("supportIndices");
  if (kernel.type != Kernel::linear) {
    require(!kernel.scales_gamma, "a model's gamma must be a number");
    auto basis = read_rows(fields, "basis");
    require(basis->columns() == weights && basis->rows() > 0, "the basis has the wrong shape");
    Context serial;
    if (!model.knees.empty()) basis = take_logarithms(*basis, model.knees, serial);
    weights = basis->rows();
    model.basis.emplace(*basis, first_rows(weights), model.scaling, kernel);
  }
  require(model.predictor.columns() == 1 + weights, "the predictor has the wrong shape");
  return model;
}

Napi::Value to_js_transposed(Napi::Env env, const Matrix& matrix) {
  return to_js(env, transposed(matrix).view());
}

Napi::Value to_js(Napi::Env env, const Fit& fit) {
  auto scaling = Napi::Object::New(env), result = Napi::Object::New(env);
  scaling["offsets"] = to_js(env, fit.scaling.offsets);
  scaling["factors"] = to_js(env, fit.scaling.factors);
  if (!fit.knees.empty()) scaling["knees"] = to_js(env, fit.knees);
  result["scaling"] = scaling;
  auto survey = Napi::Object::New(env);
  survey["lowest"] = to_js(env, fit.columns.lowest);
  survey["ranges"] = to_js(env, fit.columns.ranges);
  survey["means"] = to_js(env, fit.columns.means);
  result["survey"] = survey;
  result["V"] = fit.v.size() == 0 ? env.Null() : to_js_transposed(env, fit.v);
  result["predictor"] = to_js_transposed(env, fit.predictor);
  result["loss"] = fit.summary.loss;
  result["iterations"] = fit.summary.iterations;
  result["converged"] = fit.summary.converged;
  result["nSupport"] = static_cast<double>(fit.support.size());
  result["supportIndices"] = to_js(env, fit.support);
  result["basisRows"] = fit.basis_rows.empty() ? env.Null() : to_js(env, fit.basis_rows);
  result["gamma"] = fit.gamma;
  result["kernelFlaw"] = name_of(env, fit.flaw);
  result["tookSlowRoute"] = fit.took_slow_route;
  return result;
}

Napi::Value to_js(Napi::Env env, const Probe& probe) {
  auto result = Napi::Object::New(env);
  result["loss"] = probe.loss;
  result["gradient"] = to_js_transposed(env, probe.gradient);
  result["hessianTimesDirection"] = to_js_transposed(env, probe.hessian_times_direction);
  result["recoveredDirection"] = to_js_transposed(env, probe.recovered_direction);
  return result;
}

Napi::Value to_js(Napi::Env env, const FoldOutcome& outcome) {
  auto errors = Napi::Array::New(env, outcome.errors.size());
  for (uint32_t i = 0; i < outcome.errors.size(); ++i) {
    errors[i] = outcome.errors[i].empty() ? env.Null() : Napi::String::New(env, outcome.errors[i]);
  }
  auto result = Napi::Object::New(env);
  result["errors"] = errors;
  result["losses"] = to_js(env, outcome.losses);
  result["iterations"] = to_js(env, outcome.iterations);
  result["converged"] = to_js(env, outcome.converged);
  result["fitTimes"] = to_js(env, outcome.fit_seconds);
  result["scoreTimes"] = to_js(env, outcome.score_seconds);
  result["test"] = to_js(env, outcome.test);
  result["train"] = to_js(env, outcome.train);
  result["testDecisions"] = to_js(env, outcome.test_decisions);
  result["trainDecisions"] = to_js(env, outcome.train_decisions);
  result["kernelFlaw"] = name_of(env, outcome.flaw);
  result["tookSlowRoute"] = outcome.took_slow_route;
  return result;
}

}  // namespace gensvm_pcp::gensvm
