#include "gensvm/kernel/support_newton.h"

#include "gensvm/kernel/shuffler.h"

namespace gensvm_pcp::gensvm {
namespace {

// So few rows are all fitted at once.
constexpr size_t kFewRows = 400;
// The kernel matrix and its factor; or the factor, and the Hessian's.
constexpr double kBytesPerEntry = 22;
// A factor that is made a column at a time is slow beyond this rank.
constexpr double kWidestNarrowFactor = 1024;
// A row whose margins clear 1 by less than this may soon be needed.
constexpr double kSlack = 0.1;
// After so many rounds rows are only added, which must end.
constexpr int kRoundsThatDrop = 12;

}  // namespace

SupportNewton::SupportNewton(const KernelMatrix& kernel, const LossShape& shape,
                             const Expansion& hint)
    : kernel_(kernel),
      shape_(shape),
      targets_(kernel.set().targets(first_rows(kernel.size()), shape.weights)),
      loss_(shape, targets_.classes),
      solution_(targets_.classes, kernel.size()),
      shortfalls_(loss_.rivals()) {
  const bool takes_all = kernel.size() <= kFewRows || kernel.has_low_rank();
  positions_ = takes_all ? first_rows(kernel.size()) : UsedRows(hint.weights).positions;
  if (positions_.empty()) choose_rows(false);
}

std::optional<Summary> SupportNewton::minimize(const Setting& setting) {
  Setting rest = setting;
  for (int round = 0;; ++round) {
    if (!minimizer_) {
      if (!factor()) return std::nullopt;
      start_minimizer();
    }
    const Summary summary = minimizer_->minimize(rest);
    rest.max_iterations -= summary.iterations;
    // Where the shortfalls are near rounding, a start from other rows' solution can mislead.
    if (!summary.converged && rest.max_iterations >= 1 && std::exchange(lambda_, 0) > 0) {
      start_minimizer();
      continue;
    }
    lambda_ = setting.lambda;
    adopt_solution();

    const double outside = loss_outside();
    const bool is_whole = outside <= 0.1 * setting.epsilon * summary.loss;
    if (is_whole || !(rest.max_iterations >= 1 && outside > 0)) {
      return Summary{summary.loss + outside, setting.max_iterations - rest.max_iterations,
                     summary.converged && is_whole};
    }
    // The rows to come raise the loss, so the solution suits them as one of a larger lambda would.
    if (summary.loss > 0) lambda_ *= 1 + outside / summary.loss;
    choose_rows(round < kRoundsThatDrop);
  }
}

bool SupportNewton::shed_rows() {
  std::vector<int32_t> support;
  for (const int32_t i : positions_) {
    if (largest_shortfall(i) >= -kSupportTolerance) support.push_back(i);
  }
  if (support.empty() || support.size() >= features_->rank()) return false;
  positions_ = std::move(support);
  is_shedding_ = true;
  minimizer_.reset();
  return true;
}

bool SupportNewton::factor() {
  const TrainingSet& set = kernel_.set();
  const Rows& x = *set.data.x;
  const std::vector<int32_t> rows = rows_at(set, positions_);
  const KernelBasis basis(x, rows, set.scaling, set.kernel);
  const double size = static_cast<double>(rows.size());
  const double room = kernel_.spare_bytes() / (kBytesPerEntry * size);
  features_.reset();
  if (kernel_.has_low_rank() || room < size) {
    const auto most_rank = static_cast<size_t>(std::min(room, kWidestNarrowFactor));
    features_ = CholeskyFeatures::if_narrow(basis, x, rows, most_rank, kernel_.context());
  }
  if (!features_ && room >= size) {
    features_ = std::make_unique<CholeskyFeatures>(basis, x, rows, kernel_.context());
  }
  return features_ != nullptr;
}

void SupportNewton::start_minimizer() {
  std::vector<int32_t> order = features_->order();
  for (int32_t& place : order) place = positions_[place];
  minimizer_.reset();
  minimizer_ = kernel_.set().minimizer(features_->design(), order, shape_, kernel_.context());
  if (lambda_ == 0) return;

  const Matrix scores = solution_.scores(), predictor = solution_.predictor();
  Matrix known(scores.rows(), 1 + positions_.size());
  for (size_t k = 0; k < scores.rows(); ++k) {
    known(k, 0) = predictor(k, 0);
    for (size_t j = 0; j < positions_.size(); ++j) known(k, 1 + j) = scores(k, positions_[j]);
  }
  minimizer_->start_from(features_->from_scores(known), lambda_);
}

void SupportNewton::adopt_solution() {
  const Objective& fitted = minimizer_->solution();
  const Matrix own = features_->to_predictor(fitted.point());
  Matrix predictor(own.rows(), 1 + kernel_.size());
  for (size_t k = 0; k < own.rows(); ++k) {
    predictor(k, 0) = own(k, 0);
    for (size_t j = 0; j < positions_.size(); ++j) predictor(k, 1 + positions_[j]) = own(k, 1 + j);
  }
  solution_.set_predictor(predictor);
  solution_.sums.fill(0);
  if (positions_.size() < kernel_.size()) kernel_.add_product(solution_.weights, solution_.sums);

  // The solver's own scores are free of the rounding that large weights bring.
  const ConstMatrixView scores = fitted.scores();
  for (size_t j = 0; j < positions_.size(); ++j) {
    const size_t i = positions_[features_->order()[j]];
    for_each_class_score(scores, j, [&](size_t k, double score) {
      solution_.sums(k, i) = score - solution_.translation[k];
    });
  }
}

// Leaves them all in `shortfalls_`.
double SupportNewton::largest_shortfall(size_t row) {
  solution_.write_shortfalls(row, targets_.labels[row], shortfalls_.data());
  return *std::max_element(shortfalls_.begin(), shortfalls_.end());
}

double SupportNewton::loss_outside() {
  double loss = 0;
  for (size_t i = 0, next = 0; i < kernel_.size(); ++i) {
    if (next < positions_.size() && static_cast<size_t>(positions_[next]) == i) {
      ++next;
    } else if (largest_shortfall(i) > kCornerTolerance) {
      loss += targets_.weights[i] * loss_.value(shortfalls_.data());
    }
  }
  return loss;
}

void SupportNewton::choose_rows(bool may_drop) {
  std::vector<bool> was_fitted(kernel_.size());
  for (const int32_t i : positions_) was_fitted[i] = true;
  // After shed_rows() only the rows that fall short come back.
  const double slack = is_shedding_ ? 0 : kSlack;
  std::vector<int32_t> kept, failed, near;
  for (size_t i = 0; i < kernel_.size(); ++i) {
    const double shortfall = largest_shortfall(i);
    if (was_fitted[i] ? may_drop && shortfall < -kSlack : shortfall <= -slack) continue;
    (was_fitted[i] ? kept : shortfall > 0 ? failed : near).push_back(static_cast<int32_t>(i));
  }
  Shuffler().shuffle(failed.data(), failed.size());
  failed.insert(failed.end(), near.begin(), near.end());
  failed.resize(std::min(failed.size(), std::max(kFewRows, kept.size())));
  kept.insert(kept.end(), failed.begin(), failed.end());
  std::sort(kept.begin(), kept.end());
  positions_ = std::move(kept);
  minimizer_.reset();
}

}  // namespace gensvm_pcp::gensvm
