#include "gensvm/fold.h"

#include <chrono>
#include <cmath>

#include "gensvm/landmarks/features.h"
#include "gensvm/path.h"
#include "gensvm/predict.h"
#include "gensvm/simplex.h"

namespace gensvm_pcp::gensvm {
namespace {

class Stopwatch {
 public:
  // Seconds since the last lap.
  double lap() {
    const auto before = std::exchange(last_, std::chrono::steady_clock::now());
    return std::chrono::duration<double>(last_ - before).count();
  }

 private:
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

class Fold {
 public:
  Fold(const Dataset& data, const FoldTask& task, Context& context)
      : task_(task),
        context_(context),
        set_(data, task.train, task.kernel, context),
        path_(set_, task.settings, context),
        queried_(task.test),
        predicted_(data.labels.size(), set_.classes.front()),
        decisions_(task.reports_decisions ? data.labels.size() : 0, data.classes) {
    decisions_.fill(-INFINITY);
    for (size_t row = 0; row < decisions_.rows(); ++row) decisions_(row, set_.classes.front()) = 0;
    // The solver has the scores of the rows that it fitted, but not of those without weight.
    for (const int32_t row : task.train) {
      if (task.scores_training_rows && !has_weight(data, row)) queried_.push_back(row);
    }
  }

  FoldOutcome run() {
    FoldOutcome outcome;
    bool is_examined = false;
    for (const Setting& setting : task_.settings) {
      Summary summary{NAN, 0, false};
      double fit_seconds = 0;
      std::string error;
      try {
        // With one class left to learn from, every row is predicted as that class at no loss.
        const bool has_rivals = set_.classes.size() > 1;
        const Summary fitted = has_rivals ? path_.fit(setting) : Summary{0, 0, true};
        fit_seconds = stopwatch_.lap();
        if (has_rivals) predict();
        if (!std::exchange(is_examined, true)) outcome.flaw = find_flaw(set_, context_);
        summary = fitted;
      } catch (const NumericError& failure) {
        error = failure.what();
      }
      report(task_.test, outcome.test, outcome.test_decisions);
      if (task_.scores_training_rows) report(task_.train, outcome.train, outcome.train_decisions);
      outcome.losses.push_back(summary.loss);
      outcome.iterations.push_back(summary.iterations);
      outcome.converged.push_back(summary.converged);
      outcome.errors.push_back(std::move(error));
      outcome.fit_seconds.push_back(fit_seconds);
      outcome.score_seconds.push_back(stopwatch_.lap());
    }
    outcome.took_slow_route = path_.took_slow_route();
    return outcome;
  }

 private:
  void predict() {
    if (const Expansion* expansion = path_.expansion()) {
      record(evaluate_expansion(set_, expansion->predictor(), queried_, context_), queried_);
      if (task_.scores_training_rows) record(expansion->scores(), set_.rows);
      return;
    }
    if (!set_.landmarks.empty()) {
      const Matrix predictor = path_.features().to_predictor(path_.solution().point());
      record(landmark_scores(set_, predictor, queried_, context_), queried_);
      if (task_.scores_training_rows) record(path_.solution().scores(), set_.rows);
      return;
    }
    if (!queries_) {
      const KernelBasis* basis = set_.basis ? &*set_.basis : nullptr;
      queries_.emplace(*set_.data.x, queried_, set_.scaling, basis, context_);
    }
    const Features& features = path_.features();
    record(queries_->evaluate(features.to_predictor(path_.solution().point())), queried_);
    if (task_.scores_training_rows) {
      record(path_.solution().scores(), rows_at(set_, features.order()));
    }
  }

  void record(ConstMatrixView contrasts, const std::vector<int32_t>& rows) {
    for (size_t i = 0; i < rows.size(); ++i) record(rows[i], contrasts, i);
  }

  void record(int32_t row, ConstMatrixView contrasts, size_t column) {
    predicted_[row] = set_.classes[best_class(contrasts, column)];
    if (!task_.reports_decisions) return;
    for_each_class_score(contrasts, column,
                         [&](size_t k, double score) { decisions_(row, set_.classes[k]) = score; });
  }

  void report(const std::vector<int32_t>& rows, std::vector<int32_t>& out,
              Vector& decisions) const {
    for (size_t i = 0; i < rows.size() && task_.reports_decisions; ++i) {
      const double* values = decisions_.row(rows[i]);
      decisions.insert(decisions.end(), values, values + decisions_.columns());
    }
    if (!task_.counts_confusion) {
      for (const int32_t row : rows) out.push_back(predicted_[row]);
      return;
    }
    const size_t classes = set_.data.classes, first = out.size();
    out.resize(first + classes * classes);
    for (const int32_t row : rows) ++out[first + set_.data.labels[row] * classes + predicted_[row]];
  }

  Stopwatch stopwatch_;
  const FoldTask& task_;
  Context& context_;
  const TrainingSet set_;
  Path path_;
  std::vector<int32_t> queried_;
  std::optional<Queries> queries_;
  // By row of the data set.
  std::vector<int32_t> predicted_;
  Matrix decisions_;
};

}  // namespace

FoldOutcome run_fold(const Dataset& data, const FoldTask& task, Context& context) {
  return Fold(data, task, context).run();
}

}  // namespace gensvm_pcp::gensvm
