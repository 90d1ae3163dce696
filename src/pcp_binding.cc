#include "pcp_binding.h"

#include <mutex>
#include <optional>

#include "errors.h"
#include "jobs.h"
#include "pcp/matrix_tools.h"
#include "pcp/task.h"
#include "values.h"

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

 private:
  Matrix data_, lod_;
  const size_t entries_;
  std::mutex mutex_;
  std::optional<pcp::Observations> observations_;
};

pcp::Setting read_setting(const Fields& fields, pcp::Solver solver) {
  pcp::Setting setting;
  if (solver != pcp::Solver::root_pcp) setting.rank = fields.count("r");
  if (solver == pcp::Solver::rrmc) {
    setting.eta = fields.number("eta");
    const size_t last = fields.has("lastRank") ? fields.count("lastRank") : setting.rank;
    setting.stages = {fields.has("firstRank") ? fields.count("firstRank") : last, last};
  } else {
    setting.loss = {fields.number("lambda"), fields.number("mu"), fields.boolean("nonNegative")};
    setting.stopping = {fields.number("tolerance"), fields.count("maxIter")};
    require(setting.stopping.tolerance > 0 && setting.stopping.tolerance < 1,
            "tolerance must be greater than 0 and less than 1");
  }
  return setting;
}

pcp::HoldOut read_hold_out(const Fields& fields, const Dataset& dataset) {
  return {fields.indices("hidden", dataset.entries()), fields.boolean("errorWithSparse")};
}

pcp::Task read_task(const Fields& fields, const Dataset& dataset) {
  pcp::Task task;
  task.solver =
      static_cast<pcp::Solver>(fields.choice("solver", {"rootPcp", "rootPcpNoncvx", "rrmc"}));
  for (const Fields& setting : fields.objects("settings")) {
    task.settings.push_back(read_setting(setting, task.solver));
  }
  task.hold_out = read_hold_out(fields, dataset);
  task.keep_matrices = fields.boolean("keepMatrices");
  task.find_patterns = fields.boolean("findPatterns");
  task.keep_objectives = fields.has("keepObjectives") && fields.boolean("keepObjectives");
  return task;
}

// Copying a large matrix would hold up the event loop, so JavaScript takes over its memory.
Napi::Value hand_over(Napi::Env env, const pcp::Entries<double>& entries, size_t count) {
  constexpr size_t kLarge = 1 << 12;
  if (count >= kLarge) {
    auto owner = std::make_unique<pcp::Entries<double>>(entries);
    const auto let_go = [](auto, void*, void* held) {
      delete static_cast<pcp::Entries<double>*>(held);
    };
    napi_value buffer = nullptr;
    const napi_status status = napi_create_external_arraybuffer(
        env, owner->data(), count * sizeof(double), let_go, owner.get(), &buffer);
    // Electron forbids it. After any other failure Node may have run the finalizer already.
    if (status != napi_no_external_buffers_allowed) owner.release();
    if (status == napi_ok) return Napi::Float64Array::New(env, count, {env, buffer}, 0);
  }
  return to_js(env, entries.data(), count);
}

Napi::Object assessment_to_js(Napi::Env env, const pcp::Assessment& assessment) {
  auto object = Napi::Object::New(env);
  object["error"] = assessment.error;
  object["rank"] = static_cast<double>(assessment.rank);
  object["sparsity"] = assessment.sparsity;
  return object;
}

Napi::Object report_to_js(Napi::Env env, const pcp::Report& report, size_t entries) {
  auto object = assessment_to_js(env, report.assessment);
  object["objective"] = report.objective;
  object["iterations"] = static_cast<double>(report.iterations);
  object["converged"] = report.converged;
  if (report.low_rank.data() != nullptr) {
    object["L"] = hand_over(env, report.low_rank, entries);
    object["S"] = hand_over(env, report.sparse, entries);
  }
  if (report.patterns.scores.rows() > 0) {
    object["singularValues"] = to_js(env, report.patterns.singular_values);
    object["scores"] = to_js(env, report.patterns.scores.view());
    object["loadings"] = to_js(env, report.patterns.loadings.view());
  }
  if (!report.objectives.empty()) object["objectives"] = to_js(env, report.objectives);
  return object;
}

Napi::Value outcome_to_js(Napi::Env env, const pcp::Outcome& outcome, size_t entries) {
  if (outcome.reports.empty()) return Napi::String::New(env, outcome.failure);
  auto reports = Napi::Array::New(env);
  for (uint32_t i = 0; i < outcome.reports.size(); ++i) {
    reports[i] = report_to_js(env, outcome.reports[i], entries);
  }
  return reports;
}

Napi::Value open(const Napi::CallbackInfo& info) {
  return make_handle(info.Env(), std::make_shared<Dataset>(Fields(info[0])));
}

Napi::Value fit(const Napi::CallbackInfo& info) {
  const auto dataset = read_handle<Dataset>(info[1]);
  return start_job(
      info[0], [dataset, task = read_task(Fields(info[2]), *dataset)](Context& context) {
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
      info[0], [dataset, hold_out = read_hold_out(given, *dataset), low_rank = given.matrix("L"),
                sparse = given.matrix("S")](Context& context) {
        const pcp::Assessment assessment =
            pcp::assess_given(dataset->observations(context), hold_out, low_rank, sparse, context);
        return Finish([assessment](Napi::Env env) { return assessment_to_js(env, assessment); });
      });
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
  export_function(exports, "pcpRank", rank);
  export_function(exports, "pcpProject", project);
}

}  // namespace gensvm_pcp
