#pragma once

#include <string>

#include "core/context.h"
#include "gensvm/kernel/flaws.h"

namespace gensvm_pcp::gensvm {

// One task of a grid search: settings that share a kernel, on one split of the rows.
struct FoldTask {
  std::vector<int32_t> train, test;
  KernelSpec kernel;
  // Each starts from the solution before it, if they differ only in lambda.
  std::vector<Setting> settings;
  bool scores_training_rows = false;
  // Whether to report confusion matrices rather than each row's class.
  bool counts_confusion = false;
  bool reports_decisions = false;
};

// Each list has one part per setting, in order.
struct FoldOutcome {
  // NaN where the fit failed.
  Vector losses;
  Vector iterations, fit_seconds, score_seconds;
  std::vector<int32_t> converged;
  // Empty where the fit succeeded.
  std::vector<std::string> errors;
  // A class per row, or classes × classes counts with a row per true class.
  std::vector<int32_t> test, train;
  // If asked for, a decision value per row and class. A class that the training rows lack has −∞.
  Vector test_decisions, train_decisions;

  // These hold for the whole task. See Fit.
  KernelFlaw flaw = KernelFlaw::none;
  bool took_slow_route = false;
};

FoldOutcome run_fold(const Dataset& data, const FoldTask& task, Context& context);

}  // namespace gensvm_pcp::gensvm
