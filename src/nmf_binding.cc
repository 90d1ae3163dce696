#include "nmf_binding.h"

#include <utility>

#include "errors.h"
#include "jobs.h"
#include "nmf/nmf.h"
#include "values.h"

namespace gensvm_pcp {
namespace {

nmf::Options read_options(const Fields& fields) {
  nmf::Options options;
  options.rank = fields.count("rank");
  options.starts = fields.count("starts");
  options.seed = static_cast<uint32_t>(fields.count("seed"));
  options.max_iterations = fields.count("maxIter");
  options.tolerance = fields.number("tolerance");
  options.untangles = fields.boolean("untangles");
  return options;
}

Napi::Value summary_to_js(Napi::Env env, const nmf::Summary& summary) {
  auto object = Napi::Object::New(env);
  object["W"] = to_js(env, summary.w.view());
  object["H"] = to_js(env, summary.h.view());
  object["relErr"] = summary.relative_error;
  object["iterations"] = static_cast<double>(summary.iterations);
  object["converged"] = summary.converged;
  return object;
}

Napi::Value fit(const Napi::CallbackInfo& info) {
  const Fields given(info[1]);
  return start_job(info[0], [matrix = given.matrix("matrix"),
                             options = read_options(given)](Context& context) mutable {
    return Finish([summary = nmf::factorize(std::move(matrix), options, context)](Napi::Env env) {
      return summary_to_js(env, summary);
    });
  });
}

}  // namespace

void register_nmf(Napi::Object exports) { export_function(exports, "nmfFit", fit); }

}  // namespace gensvm_pcp
