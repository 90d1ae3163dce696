#include "pcp_binding.h"

#include <mutex>
#include <optional>

#include "errors.h"
#include "jobs.h"
#include "pcp/matrix_tools.h"
#include "pcp_values.h"

namespace gensvm_pcp {
namespace {

// The matrix that a search's tasks share. The first of them packs it, off the JavaScript thread.
class Dataset {
 public:
  explicit Dataset(const Fields& input)
      : data_(input.matrix("data")),
        lod_(input.has("lod") ? input.matrix("lod") : Matrix()),
        entries_(data_.size()) {}

  size_t entries() const { return entries_; }

  const pcp::Observations& observations(Context& context) {
    const std::lock_guard lock(mutex_);
    if (!observations_) {
      observations_.emplace(data_, lod_, context);
      data_ = Matrix();
      lod_ = Matrix();
    }
    return *observations_;
  }

  // Does not pack, since a search may send its tasks elsewhere.
  pcp::Screening screening(Context& context) {
    const std::lock_guard lock(mutex_);
    return observations_ ? observations_->screening() : pcp::screen(data_, lod_, context);
  }

 private:
  Matrix data_, lod_;
  const size_t entries_;
  std::mutex mutex_;
  std::optional<pcp::Observations> observations_;
};

Napi::Value open(const Napi::CallbackInfo& info) {
  return make_handle(info.Env(), std::make_shared<Dataset>(Fields(info[0])));
}

Napi::Value fit(const Napi::CallbackInfo& info) {
  const auto dataset = read_handle<Dataset>(info[1]);
  return start_job(
      info[0], [dataset, task = read_task(Fields(info[2]), dataset->entries())](Context& context) {
        return Finish([outcomes = pcp::run_task(dataset->observations(context), task, context),
                       entries = dataset->entries()](Napi::Env env) {
          auto list = Napi::Array::New(env);
          for (uint32_t i = 0; i < outcomes.size(); ++i) {
            list[i] = outcome_to_js(env, outcomes[i], entries);
          }
          return list;
        });
      });
}

Napi::Value assess(const Napi::CallbackInfo& info) {
  const auto dataset = read_handle<Dataset>(info[1]);
  const Fields given(info[2]);
  return start_job(
      info[0], [dataset, hold_out = read_hold_out(given, dataset->entries()),
                low_rank = given.matrix("L"), sparse = given.matrix("S")](Context& context) {
        const pcp::Assessment assessment =
            pcp::assess_given(dataset->observations(context), hold_out, low_rank, sparse, context);
        return Finish([assessment](Napi::Env env) { return assessment_to_js(env, assessment); });
      });
}

Napi::Value screen(const Napi::CallbackInfo& info) {
  return start_job(info[0], [dataset = read_handle<Dataset>(info[1])](Context& context) {
    return Finish([found = dataset->screening(context)](Napi::Env env) {
      return screening_to_js(env, found);
    });
  });
}

Napi::Value screen_column(const Napi::CallbackInfo& info) {
  const Vector values = Fields(info[0]).doubles("values");
  return screening_to_js(info.Env(), pcp::screen_column(values.data(), values.size()));
}

Napi::Value rank(const Napi::CallbackInfo& info) {
  const Fields given(info[0]);
  const double threshold = given.has("threshold") ? given.number("threshold") : pcp::kRankThreshold;
  Context context;
  const size_t found = pcp::matrix_rank(given.matrix("matrix"), threshold, context);
  return Napi::Number::New(info.Env(), static_cast<double>(found));
}

Napi::Value project(const Napi::CallbackInfo& info) {
  const Fields given(info[0]);
  Context context;
  const pcp::Projection found = pcp::project(given.matrix("matrix"), given.count("rank"), context);
  auto object = Napi::Object::New(info.Env());
  object["singularValues"] = to_js(info.Env(), found.singular_values);
  object["nearest"] = to_js(info.Env(), found.nearest.view());
  return object;
}

}  // namespace

void register_pcp(Napi::Object exports) {
  export_function(exports, "pcpOpen", open);
  export_function(exports, "pcpFit", fit);
  export_function(exports, "pcpAssess", assess);
  export_function(exports, "pcpScreen", screen);
  export_function(exports, "pcpScreenColumn", screen_column);
  export_function(exports, "pcpRank", rank);
  export_function(exports, "pcpProject", project);
}

}  // namespace gensvm_pcp
