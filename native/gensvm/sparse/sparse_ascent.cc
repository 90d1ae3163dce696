#include "gensvm/sparse/sparse_ascent.h"

#include <cmath>

#include "gensvm/kernel/expansion.h"
#include "gensvm/sparse/class_weights.h"
#include "linalg/level1.h"

namespace gensvm_pcp::gensvm {
namespace {

// The augmentation, as shares of a typical row's two curvatures. More slows the rows' steps, and
// less the translation's.
constexpr double kFeatureShare = 0.03, kHingeShare = 0.1;
// A row whose shortfalls are this far from moving its pulls sits out a round.
constexpr double kSlack = 0.1;
// Over 1 + the condition, this is the square of what share of the way a sweep covers at worst.
constexpr double kSlowestPace = 0.35;
// After it has overshot, the momentum is back at a half in so many sweeps.
constexpr double kRamp = 3;
// Rows come in random order, so each is asked for this many steps before its turn.
constexpr size_t kStepsAhead = 4;
constexpr size_t kCacheLine = 64;
// These take well under a millisecond.
constexpr size_t kRowsBetweenChecks = 256;

void fetch_bytes(const void* first, size_t count) {
  // The processor follows a longer stretch by itself.
  constexpr size_t kMostBytes = 8 * kCacheLine;
  const char* bytes = static_cast<const char*>(first);
  for (size_t at = 0; at < std::min(count, kMostBytes); at += kCacheLine) {
    __builtin_prefetch(bytes + at);
  }
  __builtin_prefetch(bytes + count);
}

double sum_of(const double* values, size_t count) {
  return std::accumulate(values, values + count, 0.0);
}

}  // namespace

SparseAscent::SparseAscent(const Objective& start, const Targets& targets, const LossShape& shape)
    : design_(start.design()),
      targets_(targets),
      loss_(shape, targets_.classes),
      context_(start.context()),
      classes_(targets_.classes),
      rivals_(loss_.rivals()),
      records_(design_.rows(), 2 + (loss_.needs_anchor() ? 3 : 2) * rivals_),
      weights_(design_.columns(), in_whole_groups(classes_)),
      earlier_weights_(design_.columns(), weights_.columns()),
      translation_(classes_),
      scores_(weights_.columns()),
      shortfalls_(rivals_),
      pushed_(rivals_),
      change_(rivals_),
      factors_(weights_.columns()) {
  const double rows = static_cast<double>(design_.rows());
  for (size_t row = 0; row < design_.rows(); ++row) {
    const Entries x = features(row);
    record(row).squared_norm = linalg::dot(x.values, x.values, x.count);
    mean_weight_ += targets_.weights[row] / rows;
    mean_bend_ += targets_.weights[row] * record(row).squared_norm / rows;
  }
  take_pulls_of(start);
}

SparseAscent::Record SparseAscent::record(size_t row) {
  double *first = records_.row(row), *pulls = first + 2;
  return {first[0], first[1], pulls, pulls + rivals_, pulls + 2 * rivals_};
}

// Without the leading 1.
Entries SparseAscent::features(size_t row) const {
  const Entries all = design_.entries(row);
  return {all.values + 1, all.columns + 1, all.count - 1};
}

// Of the features' weights.
double SparseAscent::squared_norm() const {
  return linalg::dot(weights_.row(1), weights_.row(1), weights_.size() - weights_.stride());
}

void SparseAscent::find_shortfalls(size_t row) {
  score_row(features(row), weights_, scores_.data());
  for (size_t k = 0; k < classes_; ++k) {
    scores_[k] += translation_[k] + augmentation_ * weights_(0, k);
  }
  compare_scores(targets_.labels[row]);
}

void SparseAscent::compare_scores(size_t own) {
  for (size_t j = 0; j < rivals_; ++j) {
    shortfalls_[j] = 1 - scores_[own] + scores_[rival_class(j, own, classes_)];
  }
}

void SparseAscent::add_pulls(size_t row, const double* pulls) {
  const size_t own = targets_.labels[row];
  for (size_t j = 0; j < rivals_; ++j) factors_[rival_class(j, own, classes_)] = -pulls[j];
  factors_[own] = sum_of(pulls, rivals_);
  add_row(design_.entries(row), factors_.data(), weights_);
}

void SparseAscent::take_pulls_of(const Objective& start) {
  lambda_ = start.lambda();
  cap_per_weight_ = 1 / (4 * lambda_);
  for (size_t row = 0; row < design_.rows(); ++row) {
    if (row % kRowsBetweenChecks == 0) context_.check_stop();
    for_each_class_score(start.scores(), row, [&](size_t k, double score) { scores_[k] = score; });
    compare_scores(targets_.labels[row]);
    const Record kept = record(row);
    kept.conjugate = loss_.pulls_at(shortfalls_.data(), cap(row), kept.pulls);
    add_pulls(row, kept.pulls);
  }
  for_each_class_score(start.point(), 0, [&](size_t k, double score) { translation_[k] = score; });
}

void SparseAscent::set_lambda(double lambda) {
  const double growth = lambda_ / lambda;
  lambda_ = lambda;
  cap_per_weight_ = 1 / (4 * lambda);
  augmentation_ =
      (kFeatureShare * mean_bend_ + kHingeShare * loss_.width() * 4 * lambda) / mean_weight_;
  streak_ = 0;
  unsettled_ = first_rows(design_.rows());

  // The factor that serves the dual best, short of taking pulls past their caps.
  double pulls = 0, conjugates = 0;
  for (size_t row = 0; row < design_.rows(); ++row) {
    pulls += sum_of(record(row).pulls, rivals_);
    conjugates += record(row).conjugate;
  }
  if (pulls > 0) scale_pulls(std::min(growth, pulls / (2 * conjugates / growth + squared_norm())));
}

void SparseAscent::scale_pulls(double factor) {
  for (size_t row = 0; row < design_.rows(); ++row) {
    for (size_t j = 0; j < rivals_; ++j) record(row).pulls[j] *= factor;
  }
  for (size_t at = 0; at < weights_.size(); ++at) weights_.data()[at] *= factor;
}

SparseAscent::Standing SparseAscent::run_round(int sweeps) {
  for (; sweeps > 0; --sweeps) sweep();
  return assess();
}

void SparseAscent::sweep() {
  const double pace = std::sqrt(kSlowestPace / (1 + condition(lambda_)));
  const double momentum = std::min((1 - pace) / (1 + pace), streak_ / (streak_ + kRamp));
  push_weights(momentum);
  shuffler_.shuffle(unsettled_.data(), unsettled_.size());
  double agreement = 0;
  for (size_t turn = 0; turn < unsettled_.size(); ++turn) {
    if (turn % kRowsBetweenChecks == 0) context_.check_stop();
    if (turn + kStepsAhead < unsettled_.size()) fetch(unsettled_[turn + kStepsAhead]);
    agreement += step(unsettled_[turn], momentum);
  }
  streak_ = agreement < 0 ? 0 : streak_ + 1;
  for (size_t k = 0; k < classes_; ++k) translation_[k] += augmentation_ * weights_(0, k);
}

// Each row's pulls follow at its step.
void SparseAscent::push_weights(double momentum) {
  double *now = weights_.data(), *earlier = earlier_weights_.data();
  for (size_t at = 0; at < weights_.size(); ++at) {
    const double weight = now[at];
    now[at] += momentum * (weight - earlier[at]);
    earlier[at] = weight;
  }
}

void SparseAscent::fetch(size_t row) {
  const Entries x = design_.entries(row);
  fetch_bytes(x.values, x.count * sizeof(double));
  fetch_bytes(x.columns, x.count * sizeof(int32_t));
  fetch_bytes(records_.row(row), (records_.columns() - 1) * sizeof(double));
  __builtin_prefetch(&targets_.labels[row]);
  __builtin_prefetch(&targets_.weights[row]);
}

// Gives the row its best pulls. Returns how far that step went the way of the whole sweep's move.
double SparseAscent::step(size_t row, double momentum) {
  const Record kept = record(row);
  const double diagonal = kept.squared_norm + augmentation_;
  for (size_t j = 0; j < rivals_; ++j) {
    pushed_[j] = kept.pulls[j] + momentum * (kept.pulls[j] - kept.earlier_pulls[j]);
    kept.earlier_pulls[j] = kept.pulls[j];
  }
  find_shortfalls(row);
  const double total = sum_of(pushed_.data(), rivals_);
  for (size_t j = 0; j < rivals_; ++j) shortfalls_[j] += diagonal * (pushed_[j] + total);
  kept.conjugate =
      loss_.best_pulls(shortfalls_.data(), cap(row), diagonal, kept.pulls, kept.anchor);

  double agreement = 0, total_change = 0, total_move = 0;
  bool has_moved = false;
  for (size_t j = 0; j < rivals_; ++j) {
    const double move = kept.pulls[j] - kept.earlier_pulls[j];
    change_[j] = kept.pulls[j] - pushed_[j];
    has_moved |= change_[j] != 0;
    agreement += change_[j] * move;
    total_change += change_[j];
    total_move += move;
  }
  if (has_moved) add_pulls(row, change_.data());
  return diagonal * (agreement + total_change * total_move);
}

// Also lists the rows for the next round.
SparseAscent::Standing SparseAscent::assess() {
  unsettled_.clear();
  double hinges = 0, gap = 0;
  for (size_t row = 0; row < design_.rows(); ++row) {
    if (row % kRowsBetweenChecks == 0) context_.check_stop();
    const Record kept = record(row);
    find_shortfalls(row);
    const double value = cap(row) * loss_.value(shortfalls_.data());
    hinges += value;
    gap += value + kept.conjugate -
           std::inner_product(shortfalls_.begin(), shortfalls_.end(), kept.pulls, 0.0);
    if (!loss_.is_settled(shortfalls_.data(), kept.pulls, cap(row), kSlack) ||
        !std::equal(kept.pulls, kept.pulls + rivals_, kept.earlier_pulls)) {
      unsettled_.push_back(static_cast<int32_t>(row));
    }
  }
  // The classes' sums of weights are the loss's slope by the translation, which is taken to be
  // within a margin and its own size of the best one.
  double slope_gap = 0;
  for (size_t k = 0; k < classes_; ++k) {
    slope_gap += std::abs(weights_(0, k)) * (1 + std::abs(translation_[k]));
  }
  return {4 * lambda_ * (hinges + squared_norm() / 2), 4 * lambda_ * (std::abs(gap) + slope_gap)};
}

Matrix SparseAscent::coefficients() const {
  Matrix contrasts = Matrix::with_padding(rivals_, design_.columns());
  for (size_t k = 0; k < rivals_; ++k) {
    for (size_t f = 0; f < design_.columns(); ++f) {
      contrasts(k, f) = weights_(f, k) - weights_(f, rivals_);
    }
    contrasts(k, 0) = translation_[k] - translation_[rivals_] + augmentation_ * contrasts(k, 0);
  }
  return contrasts;
}

}  // namespace gensvm_pcp::gensvm
