#include "gensvm_binding.h"

#include "errors.h"
#include "gensvm/features/relevance.h"
#include "gensvm/kernel/coefficients.h"
#include "gensvm_values.h"
#include "jobs.h"

namespace gensvm_pcp {
namespace {

using namespace gensvm;

template <typename Result>
Finish finish_with(Result result) {
  return [result = std::move(result)](Napi::Env env) -> Napi::Value { return to_js(env, result); };
}

Napi::Value open_dataset(const Napi::CallbackInfo& info) {
  return make_handle(info.Env(), std::make_shared<Dataset>(read_dataset(Fields(info[0]))));
}

Napi::Value start_fit(const Napi::CallbackInfo& info) {
  const auto data = read_handle<Dataset>(info[1]);
  if (data->is_expendable) release_handle(info[1]);
  const Fields params(info[2]);
  WarmStart start = info[3].IsUndefined() ? WarmStart{} : read_warm_start(Fields(info[3]));
  return start_job(info[0], [data, kernel = read_kernel(params), setting = read_setting(params),
                             start = std::move(start)](Context& context) {
    return finish_with(fit(*data, kernel, setting, start, context));
  });
}

Napi::Value start_fold(const Napi::CallbackInfo& info) {
  const auto data = read_handle<Dataset>(info[1]);
  require(!data->is_expendable, "the data set must be one that fits can share");
  return start_job(info[0],
                   [data, task = read_fold_task(Fields(info[2]), *data)](Context& context) {
                     return finish_with(run_fold(*data, task, context));
                   });
}

Napi::Value open_model(const Napi::CallbackInfo& info) {
  return make_handle(info.Env(), std::make_shared<Model>(read_model(Fields(info[0]))));
}

// A model, the rows to apply it to, and whether to go on from the simplex space to the classes.
struct Prediction {
  Prediction(Napi::Value model_handle, const Fields& request)
      : model(read_handle<Model>(model_handle)),
        x(read_rows(request, "x")),
        decides(request.choice("output", {"projection", "decision"}) == 1) {
    require(x->columns() == model->scaling.factors.size(), "x has the wrong number of columns");
  }

  Matrix operator()(Context& context) const {
    Matrix projected = project(*model, *x, context);
    return decides ? decision_values(projected) : projected;
  }

  std::shared_ptr<const Model> model;
  std::shared_ptr<const Rows> x;
  bool decides;
};

Napi::Value predict_now(const Napi::CallbackInfo& info) {
  Context serial;
  return to_js(info.Env(), Prediction(info[0], Fields(info[1]))(serial));
}

Napi::Value start_prediction(const Napi::CallbackInfo& info) {
  return start_job(info[0], [predict = Prediction(info[1], Fields(info[2]))](Context& context) {
    return finish_with(predict(context));
  });
}

Napi::Value coefficients_now(const Napi::CallbackInfo& info) {
  const Fields fields(info[0]);
  const Model model = read_model(fields);
  require(model.basis && model.basis->is_semidefinite(), "the kernel must be semidefinite");
  Context serial;
  auto rows = read_rows(fields, "basis");
  if (!model.knees.empty()) rows = take_logarithms(*rows, model.knees, serial);
  return to_js_transposed(info.Env(),
                          coefficients_of(model.predictor, *model.basis, *rows, serial));
}

Napi::Value probe_now(const Napi::CallbackInfo& info) {
  const Fields request(info[0]);
  return to_js(info.Env(),
               probe(read_dataset(request), read_setting(request),
                     read_transposed(request, "point"), read_transposed(request, "direction")));
}

}  // namespace

void register_gensvm(Napi::Env, Napi::Object exports) {
  export_function(exports, "gensvmOpenDataset", open_dataset);
  export_function(exports, "gensvmFit", start_fit);
  export_function(exports, "gensvmRunFold", start_fold);
  export_function(exports, "gensvmOpenModel", open_model);
  export_function(exports, "gensvmPredictNow", predict_now);
  export_function(exports, "gensvmPredict", start_prediction);
  export_function(exports, "gensvmCoefficients", coefficients_now);
  export_function(exports, "gensvmProbe", probe_now);
}

}  // namespace gensvm_pcp
