#pragma once

#include "gensvm/fit.h"
#include "gensvm/fold.h"
#include "gensvm/predict.h"
#include "gensvm/probe.h"
#include "values.h"

// GenSVM's values to and from JavaScript. The readers check all that the solvers rely on.
namespace gensvm_pcp::gensvm {

std::unique_ptr<Rows> read_rows(const Fields& owner, const char* name);
// JavaScript holds V as the paper does; native code holds its transpose.
Matrix read_transposed(const Fields& owner, const char* name);
Dataset read_dataset(const Fields& fields);
KernelSpec read_kernel(const Fields& fields);
Setting read_setting(const Fields& fields);
WarmStart read_warm_start(const Fields& fields);
FoldTask read_fold_task(const Fields& fields, const Dataset& data);
Model read_model(const Fields& fields);

Napi::Value to_js_transposed(Napi::Env env, const Matrix& matrix);
Napi::Value to_js(Napi::Env env, const Fit& fit);
Napi::Value to_js(Napi::Env env, const Probe& probe);
Napi::Value to_js(Napi::Env env, const FoldOutcome& outcome);

}  // namespace gensvm_pcp::gensvm
