#include "patterns_binding.h"

#include "errors.h"
#include "jobs.h"
#include "patterns/explain.h"
#include "patterns/noise.h"
#include "values.h"

namespace gensvm_pcp {
namespace {

patterns::Samples read_samples(const Fields& fields) {
  return {fields.matrix("values"), fields.has("limits") ? fields.matrix("limits") : Matrix()};
}

patterns::Sources read_sources(const Fields& fields) {
  return {fields.matrix("profiles"), fields.doubles("centres"), fields.doubles("spreads"),
          fields.boolean("nonNegative")};
}

patterns::Noise read_noise(const Fields& fields) {
  return {fields.doubles("constant"), fields.doubles("proportional"), fields.number("above"),
          fields.number("below")};
}

Napi::Value noise_to_js(Napi::Env env, const patterns::Noise& noise) {
  auto object = Napi::Object::New(env);
  object["constant"] = to_js(env, noise.constant);
  object["proportional"] = to_js(env, noise.proportional);
  object["above"] = noise.above;
  object["below"] = noise.below;
  return object;
}

Napi::Value breakdown_to_js(Napi::Env env, const patterns::Breakdown& found) {
  auto object = Napi::Object::New(env);
  object["strengths"] = to_js(env, found.strengths.view());
  object["events"] = to_js(env, found.events);
  object["sizes"] = to_js(env, found.sizes);
  return object;
}

Napi::Value estimate_noise(const Napi::CallbackInfo& info) {
  const Fields given(info[1]);
  std::optional<double> threshold;
  if (given.has("threshold")) threshold = given.number("threshold");
  return start_job(info[0], [samples = read_samples(given.object("samples")),
                             sources = read_sources(given.object("sources")),
                             levels = given.doubles("levels"), threshold](Context& context) {
    return Finish([noise = patterns::estimate_noise(samples, sources, levels, threshold, context)](
                      Napi::Env env) { return noise_to_js(env, noise); });
  });
}

Work explaining(const Fields& given) {
  return [samples = read_samples(given.object("samples")),
          sources = read_sources(given.object("sources")),
          noise = read_noise(given.object("noise"))](Context& context) {
    return Finish([found = patterns::explain(samples, sources, noise, context)](Napi::Env env) {
      return breakdown_to_js(env, found);
    });
  };
}

Napi::Value explain(const Napi::CallbackInfo& info) {
  return start_job(info[0], explaining(Fields(info[1])));
}

Napi::Value explain_now(const Napi::CallbackInfo& info) {
  Context context;
  return explaining(Fields(info[0]))(context)(info.Env());
}

}  // namespace

void register_patterns(Napi::Object exports) {
  export_function(exports, "patternsNoise", estimate_noise);
  export_function(exports, "patternsExplain", explain);
  export_function(exports, "patternsExplainNow", explain_now);
}

}  // namespace gensvm_pcp
