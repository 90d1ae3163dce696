#include "gensvm/kernel/ascent.h"

#include "gensvm/kernel/combine.h"
#include "linalg/level1.h"

namespace gensvm_pcp::gensvm {
namespace {

// From this many rows a long batch is worth a second thread.
constexpr size_t kLargeBlock = 4000, kShortBatch = 16, kLongBatch = 128;
// The augmentation, as shares of a typical row's two curvatures. More slows the rows' steps, and
// less the translation's.
constexpr double kKernelShare = 0.03, kHingeShare = 0.1;

// A row with no weight rests for a sweep for each such step by which it clears the margin.
constexpr double kClearancePerRest = 0.025, kLongestRest = 12;

double linear_part(const DualPoint& point) {
  double sum = 0;
  for (size_t i = 0; i < point.rows(); ++i) {
    sum += point.weights(point.labels[i], i) - point.conjugates[i];
  }
  return sum;
}

}  // namespace

Ascent::Ascent(const WorkingBlock& block, const DualPoint& whole, RowLoss& loss, Context& context)
    : block_(block),
      loss_(loss),
      context_(context),
      classes_(whole.classes()),
      batch_size_(block.size() < kLargeBlock ? kShortBatch : kLongBatch),
      run_length_(batch_size_ / kShortBatch),
      point_(classes_, block.size()),
      totals_(classes_),
      change_storage_((classes_ - 1) * block.values().stride),
      changes_{change_storage_.data(), classes_ - 1, block.values().stride, block.values().stride},
      steps_(Matrix::with_padding(batch_size_, classes_ - 1)),
      stepped_(batch_size_),
      anchors_(loss.needs_anchor() ? block.size() : 0, loss.rivals()),
      scores_(padded(classes_)),
      shortfalls_(classes_),
      pulls_(classes_),
      runs_(first_rows((block.size() + run_length_ - 1) / run_length_)),
      rests_(block.size()) {
  const double size = static_cast<double>(block.size());
  double mean_cap = 0, mean_bend = 0;
  for (size_t i = 0; i < block.size(); ++i) {
    const size_t row = block.positions()[i];
    point_.labels[i] = whole.labels[row];
    point_.caps[i] = whole.caps[row];
    point_.conjugates[i] = whole.conjugates[row];
    mean_cap += whole.caps[row] / size;
    mean_bend += whole.caps[row] * block.diagonal(i) / size;
  }
  condition_ = mean_bend / loss.width();
  augmentation_ = (kKernelShare * mean_bend + kHingeShare * loss.width()) / mean_cap;

  for (size_t k = 0; k < classes_; ++k) {
    totals_[k] = std::accumulate(whole.weights.row(k), whole.weights.row(k) + whole.rows(), 0.0);
    for (size_t i = 0; i < block.size(); ++i) {
      const size_t row = block.positions()[i];
      point_.weights(k, i) = whole.weights(k, row);
      point_.sums(k, i) = whole.sums(k, row) + whole.translation[k] - block.tilt(i) * totals_[k];
    }
  }
  earlier_weights_ = point_.weights;
  earlier_sums_ = point_.sums;
  earlier_totals_ = totals_;
  earlier_linear_part_ = linear_part(point_);
}

double Ascent::run(const Goal& goal) {
  // The share of the distance to the goal that a sweep covers, at worst.
  const double pace = std::sqrt(0.35 / (1 + condition_));
  double dual = goal.dual, streak = 0, next_look = 1;
  for (double sweeps = 1;; ++sweeps) {
    sweep();
    const double gain = finish_sweep();
    dual += gain;
    if (sweeps >= goal.most_sweeps || !std::isfinite(dual)) return sweeps;
    const double allowed = std::max(goal.accuracy * dual, goal.enough);
    if (sweeps >= next_look && gain <= allowed) {
      const double excess = gap(goal.accuracy) / allowed;
      if (excess <= 1) return sweeps;
      // The gap may be that of a resting row.
      std::fill(rests_.begin(), rests_.end(), 0);
      next_look = sweeps + std::min(std::log(excess) / (4 * pace), sweeps / 4);
    }
    // A loss means that the momentum overshot.
    streak = gain < 0 ? 0 : streak + 1;
    extrapolate(std::min((1 - pace) / (1 + pace), streak / (streak + 3)));
  }
}

void Ascent::sweep() {
  shuffler_.shuffle(runs_.data(), runs_.size());
  for (const int32_t run : runs_) {
    const size_t begin = run * run_length_, end = std::min(begin + run_length_, block_.size());
    for (size_t row = begin; row < end; ++row) {
      if (rests_[row] > 0) {
        --rests_[row];
        continue;
      }
      step(row);
      if (waiting_ == batch_size_) spread_steps();
    }
  }
  spread_steps();
}

// Leaves in `scores_` what the row would score without its own weights.
void Ascent::score_without(size_t row, double diagonal) {
  const size_t last = classes_ - 1;
  const float* values = block_.values().row(row);
  double balance = 0;
  for (size_t k = 0; k < last; ++k) {
    scores_[k] = point_.sums(k, row) + changes_(k, row) + augmentation_ * totals_[k] -
                 diagonal * point_.weights(k, row);
  }
  add_entries(steps_.view().row_range(0, waiting_), values, stepped_.data(), scores_.data());
  for (size_t k = 0; k < last; ++k) balance -= scores_[k];
  scores_[last] = balance;
}

// Whether the row has no weight, and gets none from the momentum.
bool Ascent::is_idle(size_t row) const {
  for (size_t k = 0; k < classes_; ++k) {
    if (point_.weights(k, row) != 0 || earlier_weights_(k, row) != 0) return false;
  }
  return true;
}

void Ascent::step(size_t row) {
  const size_t own = point_.labels[row], last = classes_ - 1;
  const double diagonal = block_.diagonal(row) + augmentation_;
  score_without(row, diagonal);
  for (size_t j = 0; j < last; ++j) {
    shortfalls_[j] = 1 - scores_[own] + scores_[rival_class(j, own, classes_)];
  }
  const double worst = *std::max_element(shortfalls_.data(), shortfalls_.data() + last);
  if (worst <= 0 && is_idle(row)) {
    point_.conjugates[row] = 0;
    rests_[row] = static_cast<uint8_t>(std::min(kLongestRest, -worst / kClearancePerRest));
    return;
  }
  point_.write_pulls(row, pulls_.data());
  point_.conjugates[row] =
      loss_.best_pulls(shortfalls_.data(), point_.caps[row], diagonal, pulls_.data(),
                       anchors_.rows() > 0 ? anchors_.row(row) : nullptr);

  double* change = steps_.row(waiting_);
  for (size_t k = 0; k < last; ++k) change[k] = point_.weights(k, row);
  point_.set_pulls(row, pulls_.data());
  bool has_moved = false;
  for (size_t k = 0; k < last; ++k) {
    const double difference = point_.weights(k, row) - change[k];
    change[k] = difference * block_.unit();
    totals_[k] += difference;
    has_moved |= difference != 0;
  }
  stepped_[waiting_] = static_cast<int32_t>(row);
  waiting_ += has_moved;
}

void Ascent::spread_steps() {
  context_.check_stop();
  const ConstMatrixView steps = steps_.view().row_range(0, std::exchange(waiting_, 0));
  const Blocks blocks(changes_.columns, 8 * static_cast<double>(steps.rows), 4, kFloatPadding);
  context_.parallel_for(blocks.count(), [&](size_t block) {
    const size_t left = blocks.begin(block), right = blocks.end(block);
    add_combination(steps, block_.values().column_range(left, right), stepped_.data(),
                    changes_.column_range(left, right));
  });
}

// Brings the sums up to date, and moves the translation. Returns what the sweep gained.
double Ascent::finish_sweep() {
  const size_t size = block_.size(), last = classes_ - 1;
  totals_[last] = -std::accumulate(totals_.begin(), totals_.end() - 1, 0.0);
  std::fill_n(point_.sums.row(last), size, 0.0);
  for (size_t k = 0; k < last; ++k) {
    double *sums = point_.sums.row(k), *balance = point_.sums.row(last);
    for (size_t i = 0; i < size; ++i) balance[i] -= sums[i] += changes_(k, i);
  }
  std::fill(change_storage_.begin(), change_storage_.end(), 0.0f);

  double quadratic = 0;
  for (size_t k = 0; k < classes_; ++k) {
    const double shift = augmentation_ * totals_[k];
    double *sums = point_.sums.row(k), *earlier_sums = earlier_sums_.row(k);
    const double *weights = point_.weights.row(k), *earlier_weights = earlier_weights_.row(k);
    double lanes[4] = {};
    for (size_t i = 0; i < size; i += 4) {
      for (size_t lane = 0; lane < 4; ++lane) {
        const size_t at = i + lane;
        lanes[lane] += (weights[at] - earlier_weights[at]) * (sums[at] + earlier_sums[at]);
        sums[at] += shift;
        earlier_sums[at] += shift;
      }
    }
    quadratic +=
        lanes[0] + lanes[1] + lanes[2] + lanes[3] +
        augmentation_ * (totals_[k] - earlier_totals_[k]) * (totals_[k] + earlier_totals_[k]);
  }
  const double linear = linear_part(point_);
  return linear - std::exchange(earlier_linear_part_, linear) - quadratic / 2;
}

// This may take pulls past their bounds, but the next sweep replaces them all.
void Ascent::extrapolate(double momentum) {
  const auto push = [momentum](double* values, double* earlier, size_t count) {
    for (size_t i = 0; i < count; ++i) {
      const double value = values[i];
      values[i] += momentum * (value - earlier[i]);
      earlier[i] = value;
    }
  };
  push(point_.weights.data(), earlier_weights_.data(), earlier_weights_.size());
  push(point_.sums.data(), earlier_sums_.data(), earlier_sums_.size());
  push(totals_.data(), earlier_totals_.data(), classes_);
}

// Under the true kernel.
double Ascent::gap(double accuracy) {
  double gap = translation_gap(totals_, accuracy);
  for (size_t i = 0; i < block_.size(); ++i) {
    const size_t own = point_.labels[i];
    point_.write_shortfalls(i, own, shortfalls_.data());
    for (size_t j = 0; j < loss_.rivals(); ++j) {
      shortfalls_[j] -= block_.tilt(i) * (totals_[own] - totals_[rival_class(j, own, classes_)]);
    }
    point_.write_pulls(i, pulls_.data());
    gap += point_.gap(i, loss_.value(shortfalls_.data()), shortfalls_.data(), pulls_.data());
  }
  return gap;
}

}  // namespace gensvm_pcp::gensvm
