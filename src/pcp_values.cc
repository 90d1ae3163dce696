#include "pcp_values.h"

namespace gensvm_pcp {
namespace {

pcp::Setting read_setting(const Fields& fields, pcp::Solver solver) {
  pcp::Setting setting;
  if (solver != pcp::Solver::root_pcp) setting.rank = fields.count("r");
  if (solver == pcp::Solver::rrmc) {
    setting.eta = fields.number("eta");
    const size_t last = fields.has("lastRank") ? fields.count("lastRank") : setting.rank;
    setting.stages = {fields.has("firstRank") ? fields.count("firstRank") : last, last};
    if (fields.has("exactEvery")) setting.stages.exact_every = fields.count("exactEvery");
  } else {
    setting.loss = {fields.number("lambda"), fields.number("mu"), fields.boolean("nonNegative")};
    setting.stopping = {fields.number("tolerance"), fields.count("maxIter")};
    require(setting.stopping.tolerance > 0 && setting.stopping.tolerance < 1,
            "tolerance must be greater than 0 and less than 1");
  }
  return setting;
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

Napi::Object spike_to_js(Napi::Env env, const pcp::Spike& spike) {
  auto object = Napi::Object::New(env);
  object["row"] = static_cast<double>(spike.row);
  object["column"] = static_cast<double>(spike.column);
  object["value"] = spike.value;
  return object;
}

void add_likely_code(Napi::Object screening, const pcp::Peak& peak) {
  const auto code = peak.likely_code();
  if (!code) return;
  auto object = Napi::Object::New(screening.Env());
  object["value"] = code->value;
  object["count"] = static_cast<double>(code->count);
  screening["likelyCode"] = object;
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

}  // namespace

pcp::HoldOut read_hold_out(const Fields& fields, size_t entries) {
  return {fields.indices("hidden", entries), fields.boolean("errorWithSparse")};
}

pcp::Task read_task(const Fields& fields, size_t entries) {
  pcp::Task task;
  task.solver =
      static_cast<pcp::Solver>(fields.choice("solver", {"rootPcp", "rootPcpNoncvx", "rrmc"}));
  for (const Fields& setting : fields.objects("settings")) {
    task.settings.push_back(read_setting(setting, task.solver));
  }
  task.hold_out = read_hold_out(fields, entries);
  task.keep_matrices = fields.boolean("keepMatrices");
  task.find_patterns = fields.boolean("findPatterns");
  task.keep_objectives = fields.has("keepObjectives") && fields.boolean("keepObjectives");
  return task;
}

Napi::Object assessment_to_js(Napi::Env env, const pcp::Assessment& assessment) {
  auto object = Napi::Object::New(env);
  object["error"] = assessment.error;
  object["rank"] = static_cast<double>(assessment.rank);
  object["sparsity"] = assessment.sparsity;
  if (assessment.stray_spike) object["straySpike"] = spike_to_js(env, *assessment.stray_spike);
  if (assessment.misses_data) object["missesData"] = true;
  return object;
}

Napi::Object screening_to_js(Napi::Env env, const pcp::Screening& found) {
  auto object = Napi::Object::New(env);
  object["extremeCount"] = static_cast<double>(found.extremes.size());
  if (!found.extremes.empty()) object["largestExtreme"] = spike_to_js(env, found.extremes[0]);
  if (found.dominant_column) object["dominantColumn"] = static_cast<double>(*found.dominant_column);
  object["inBlocks"] = static_cast<double>(found.in_blocks);
  add_likely_code(object, found.peak);
  return object;
}

Napi::Object screening_to_js(Napi::Env env, const pcp::ColumnScreening& found) {
  auto object = Napi::Object::New(env);
  object["limit"] = found.limit;
  add_likely_code(object, found.peak);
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

}  // namespace gensvm_pcp
