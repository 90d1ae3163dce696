#pragma once

#include "pcp/task.h"
#include "values.h"

// PCP's tasks from JavaScript, and their results back. `entries` is the size of the matrix.
namespace gensvm_pcp {

pcp::HoldOut read_hold_out(const Fields& fields, size_t entries);
pcp::Task read_task(const Fields& fields, size_t entries);

Napi::Object assessment_to_js(Napi::Env env, const pcp::Assessment& assessment);
Napi::Object screening_to_js(Napi::Env env, const pcp::Screening& found);
Napi::Object screening_to_js(Napi::Env env, const pcp::ColumnScreening& found);
Napi::Value outcome_to_js(Napi::Env env, const pcp::Outcome& outcome, size_t entries);

}  // namespace gensvm_pcp
