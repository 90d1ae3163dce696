#include "apportion_binding.h"

#include <cmath>
#include <optional>

#include "apportion/displace.h"
#include "errors.h"
#include "jobs.h"
#include "values.h"

// JavaScript sees profiles in the data's units, and contributions with a row per source.
namespace gensvm_pcp {
namespace {

using namespace apportion;

Matrix read_finite(const Fields& fields, const char* name, Matrix (*create)(size_t, size_t)) {
  Matrix matrix = fields.matrix(name, create);
  for (size_t at = 0; at < matrix.size(); ++at)
    require(std::isfinite(matrix.data()[at]), "every value must be finite");
  return matrix;
}

// Empty where the request gives none.
Factors read_factors(const Fields& request, const Data& data, size_t rank) {
  Factors factors;
  if (!request.has("profiles")) return factors;
  factors.f = read_finite(request, "profiles",
                          [](size_t rows, size_t columns) { return Matrix(rows, columns); });
  require(factors.f.rows() == rank && factors.f.columns() == data.species(),
          "the profiles have the wrong shape");
  for (size_t at = 0; at < factors.f.size(); ++at)
    factors.f.data()[at] /= data.units[at % data.species()];
  if (!request.has("contributions")) return factors;
  factors.g = read_finite(request, "contributions", Matrix::with_padding);
  require(factors.g.rows() == rank && factors.g.columns() == data.samples(),
          "the contributions have the wrong shape");
  return factors;
}

size_t read_rank(const Fields& request, const Data& data) {
  const size_t rank = request.count("rank");
  require(rank > 0 && rank <= data.species(), "the rank is out of range");
  return rank;
}

Element read_element(const Fields& fields, const Data& data, size_t rank) {
  const Element element{fields.boolean("isProfile"), fields.count("source"), fields.count("index")};
  require(element.source < rank &&
              element.index < (element.is_profile ? data.species() : data.samples()),
          "an element is out of range");
  return element;
}

double unit_of(Element element, const Data& data) {
  return element.is_profile ? data.units[element.index] : 1;
}

Constraints read_constraints(const Fields& request, const Data& data, size_t rank) {
  Constraints constraints;
  constraints.holds_profiles = request.has("holdsProfiles") && request.boolean("holdsProfiles");
  for (const Fields& pin : request.objects("pins")) {
    const Element element = read_element(pin, data, rank);
    constraints.pins.push_back({element, pin.number("value") / unit_of(element, data)});
  }
  for (const Fields& fields : request.objects("ties")) {
    Tie tie{fields.count("source"), fields.count("species"), fields.count("leader"),
            fields.number("ratio")};
    require(tie.source < rank && std::max(tie.species, tie.leader) < data.species(),
            "a ratio is out of range");
    tie.ratio *= data.units[tie.leader] / data.units[tie.species];
    constraints.ties.push_back(tie);
  }
  return constraints;
}

Matrix in_data_units(Matrix profiles, const Data& data) {
  for (size_t at = 0; at < profiles.size(); ++at)
    profiles.data()[at] *= data.units[at % data.species()];
  return profiles;
}

Matrix of_samples(const Matrix& g, const std::vector<int32_t>& samples) {
  Matrix some = Matrix::with_padding(g.rows(), samples.size());
  for (size_t a = 0; a < g.rows(); ++a) {
    for (size_t i = 0; i < samples.size(); ++i) some(a, i) = g(a, samples[i]);
  }
  return some;
}

Work fitting(std::shared_ptr<const Data> all, const Fields& request) {
  const size_t rank = read_rank(request, *all);
  std::vector<int32_t> samples;
  if (request.has("samples")) samples = request.indices("samples", all->samples());
  return [all, rank, samples, given = read_factors(request, *all, rank),
          constraints = read_constraints(request, *all, rank),
          seed = static_cast<uint32_t>(request.count("seed")),
          keeps = request.boolean("keepsContributions"),
          effort = Effort{request.number("tolerance"), request.number("slack"),
                          request.number("maxIter")}](Context& context) {
    std::optional<Data> resample;
    if (!samples.empty()) resample.emplace(*all, samples);
    const Data& data = resample ? *resample : *all;
    const Matrix base = resample && given.g.size() > 0 ? of_samples(given.g, samples) : given.g;
    const bool is_cold = given.f.size() == 0;
    Factors start = is_cold           ? random_start(data, rank, seed)
                    : base.size() > 0 ? Factors{base, given.f}
                                      : start_from_profiles(data, given.f, context);
    Fit result = fit(data, std::move(start), is_cold, constraints, effort, context);
    Matrix likeness = correlations(result.factors.g, base);
    if (!keeps) result.factors.g = Matrix();
    result.factors.f = in_data_units(std::move(result.factors.f), data);
    return Finish([result = std::move(result), likeness = std::move(likeness)](Napi::Env env) {
      auto object = Napi::Object::New(env);
      object["profiles"] = to_js(env, result.factors.f.view());
      object["contributions"] = to_js(env, result.factors.g.view());
      object["correlations"] = to_js(env, likeness.view());
      object["loss"] = result.loss;
      object["qTrue"] = result.q_true;
      object["qRobust"] = result.q_robust;
      object["iterations"] = result.iterations;
      object["converged"] = result.converged;
      return Napi::Value(object);
    });
  };
}

std::shared_ptr<Data> read_data(const Fields& fields) {
  return std::make_shared<Data>(fields.matrix("values"), fields.matrix("uncertainties"));
}

Napi::Value open(const Napi::CallbackInfo& info) {
  return make_handle(info.Env(), read_data(Fields(info[0])));
}

Napi::Value start_fit(const Napi::CallbackInfo& info) {
  return start_job(info[0], fitting(read_handle<Data>(info[1]), Fields(info[2])));
}

Napi::Value fit_now(const Napi::CallbackInfo& info) {
  Context serial;
  return fitting(read_data(Fields(info[0])), Fields(info[1]))(serial)(info.Env());
}

Napi::Value start_displacement(const Napi::CallbackInfo& info) {
  const auto data = read_handle<Data>(info[1]);
  const Fields request(info[2]);
  const size_t rank = read_rank(request, *data);
  Factors base = read_factors(request, *data, rank);
  const double rise = request.number("rise");
  require(base.g.size() > 0 && rise > 0, "a displacement needs a fit and a rise");
  return start_job(info[0], [data, rise, base = std::move(base),
                             constraints = read_constraints(request, *data, rank),
                             element = read_element(request.object("element"), *data, rank),
                             direction = request.boolean("isUp") ? 1.0 : -1.0](Context& context) {
    const Displacement found =
        displace(*data, base, constraints, element, direction, rise, context);
    return Finish([value = found.value * unit_of(element, *data),
                   likeness = correlations(found.factors.g, base.g)](Napi::Env env) {
      auto object = Napi::Object::New(env);
      object["value"] = value;
      object["correlations"] = to_js(env, likeness.view());
      return Napi::Value(object);
    });
  });
}

}  // namespace

void register_apportion(Napi::Object exports) {
  export_function(exports, "apportionOpen", open);
  export_function(exports, "apportionFit", start_fit);
  export_function(exports, "apportionFitNow", fit_now);
  export_function(exports, "apportionDisplace", start_displacement);
}

}  // namespace gensvm_pcp
