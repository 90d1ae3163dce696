#include "gensvm/kernel/dual_solver.h"

#include "gensvm/kernel/ascent.h"
#include "gensvm/kernel/combine.h"
#include "linalg/level1.h"

namespace gensvm_pcp::gensvm {
namespace {

// So few rows are all worked on at once.
constexpr size_t kFewRows = 800;
// A round takes in at most this many new rows for each one in use.
constexpr size_t kGrowth = 3;
// With a larger share of the loss as gap, the support vectors are in doubt.
constexpr double kFarGap = 0.02;
// How near to moving a row's pulls must be for it to be worked on: in doubt, and after.
constexpr double kWideSlack = 0.2, kNarrowSlack = 0.1;
// In doubt, what a round aims for: on a sample of the rows that need work, and on them all.
constexpr double kSampleAccuracy = 2e-2, kRoughAccuracy = 2e-3;
// Newton's method costs about this many sweeps, and one more for each support vector.
constexpr double kNewtonSweeps = 300;
// Beyond this the pulls are lost in the rounding of the shortfalls.
constexpr double kHopelessCondition = 1e12;
constexpr double kRounding = 1e-15;
// What a round aims to leave of the gap, if its block cannot hold every row that needs work.
constexpr double kPartialGain = 0.01;
// Single precision may keep a round from shrinking the gap further than this.
constexpr double kMostGain = 1e-9;
constexpr double kMostSweeps = 50000;
// Rounds in a row that neither raise the dual nor lower the gap.
constexpr int kMostIdleRounds = 3;

}  // namespace

DualSolver::DualSolver(const KernelMatrix& kernel, WorkingBlock& block, const LossShape& shape)
    : kernel_(kernel),
      block_(block),
      targets_(kernel.set().targets(first_rows(kernel.size()), shape.weights)),
      loss_(shape, targets_.classes),
      point_(targets_.classes, kernel.size()),
      row_gaps_(kernel.size()),
      shortfalls_(loss_.rivals()),
      pulls_(loss_.rivals()) {
  point_.labels = targets_.labels;
}

void DualSolver::set_lambda(double lambda) {
  lambda_ = lambda;
  for (size_t i = 0; i < point_.rows(); ++i) point_.caps[i] = targets_.weights[i] / (4 * lambda);
}

void DualSolver::start_from_predictor(const Matrix& predictor, double lambda) {
  set_lambda(lambda);
  point_.set_predictor(predictor);
  for (size_t i = 0; i < point_.rows(); ++i) {
    point_.write_pulls(i, pulls_.data());
    point_.conjugates[i] = loss_.make_feasible(point_.caps[i], pulls_.data());
    point_.set_pulls(i, pulls_.data());
  }
  kernel_.add_product(point_.weights, point_.sums);
}

void DualSolver::start_from_scores(const Matrix& scores, double lambda) {
  set_lambda(lambda);
  copy(scores, point_.sums);
  for (size_t i = 0; i < point_.rows(); ++i) {
    point_.write_shortfalls(i, point_.labels[i], shortfalls_.data());
    point_.conjugates[i] = loss_.pulls_at(shortfalls_.data(), point_.caps[i], pulls_.data());
    point_.set_pulls(i, pulls_.data());
  }
  point_.sums.fill(0);
  kernel_.add_product(point_.weights, point_.sums);
  for (size_t i = 0; i < point_.rows(); ++i) {
    for_each_class_score(scores, i, [&](size_t k, double score) {
      point_.translation[k] += (score - point_.sums(k, i)) / static_cast<double>(point_.rows());
    });
  }
}

// Scales the pulls by the factor that serves the dual at `lambda` best, and that keeps them
// feasible. Returns it.
double DualSolver::suit_pulls(double lambda) {
  const double growth = lambda_ / lambda;
  set_lambda(lambda);
  if (growth == 0) return 1;
  double pulls = 0, conjugates = 0;
  for (size_t i = 0; i < point_.rows(); ++i) {
    pulls += point_.weights(point_.labels[i], i);
    conjugates += point_.conjugates[i];
  }
  const double norm = linalg::dot(point_.weights.data(), point_.sums.data(), point_.sums.size());
  const double best = pulls / (2 * conjugates / growth + norm);
  // Pulls that suit this lambda nearly, as those of a seed do, are left alone.
  const double factor = growth == 1 && best > 0.5 ? 1 : std::min(best, growth);
  if (!(factor > 0 && std::isfinite(factor))) {
    point_ = DualPoint(point_.classes(), point_.rows());
    point_.labels = targets_.labels;
    set_lambda(lambda);
    return 1;
  }
  for (size_t k = 0; k < point_.classes(); ++k) {
    double total = 0;
    for (size_t i = 0; i < point_.rows(); ++i) {
      total += point_.sums(k, i);
      point_.sums(k, i) *= factor;
      point_.weights(k, i) *= factor;
    }
    point_.translation[k] += (1 - factor) * total / static_cast<double>(point_.rows());
  }
  // The conjugate is convex and 0 at 0, so this bounds it.
  for (double& conjugate : point_.conjugates) conjugate *= factor;
  return factor;
}

Summary DualSolver::minimize(const Setting& setting, Patience patience) {
  const double stretch = std::max(1.0, suit_pulls(setting.lambda));
  const double epsilon = std::max(setting.epsilon, kRounding);
  double sweeps = 0, best_dual = -INFINITY, least_gap = INFINITY;
  for (int idle_rounds = 0;;) {
    const Standing now = assess(epsilon);
    const Summary summary{4 * lambda_ * now.loss, sweeps,
                          sweeps > 0 && now.gap <= epsilon * now.loss};
    kernel_.context().report(sweeps, summary.loss);
    if (!std::isfinite(summary.loss + now.gap)) return {NAN, sweeps, false};

    idle_rounds = now.dual > best_dual || now.gap < least_gap ? 0 : idle_rounds + 1;
    best_dual = std::max(best_dual, now.dual + 1e-14 * std::abs(now.dual));
    least_gap = std::min(least_gap, 0.9 * now.gap);
    const double worthwhile = patience == Patience::while_cheap
                                  ? kNewtonSweeps + static_cast<double>(used_rows())
                                  : kMostSweeps;
    const double sweeps_left = std::min(setting.max_iterations, worthwhile) - sweeps;
    if (summary.converged || sweeps_left < 1 || idle_rounds > kMostIdleRounds) return summary;

    const bool is_far = now.gap > kFarGap * now.loss;
    // Stretched scores make rows look further from the margin than they will end.
    const double wide_slack = (sweeps == 0 ? stretch : 1) * (1 + kWideSlack) - 1;
    const bool has_all = choose_rows(is_far ? wide_slack : kNarrowSlack);
    Ascent ascent(block_, point_, loss_, kernel_.context());
    const bool is_hopeless = !(ascent.condition() < kHopelessCondition);
    if (is_hopeless && patience == Patience::while_cheap) return summary;

    const double accuracy = std::max(0.8 * epsilon, is_far ? accuracy_in_doubt(has_all) : 0);
    const double enough = (has_all || is_far ? kMostGain : kPartialGain) * now.gap;
    sweeps += ascent.run({accuracy, std::max(now.dual, 0.0), enough, sweeps_left});
    adopt(ascent.point());
  }
}

// A rough round shrinks the next one's block. That pays only if the sweeps that it saves cost more
// than a round, as they do where the kernel's values are at hand.
double DualSolver::accuracy_in_doubt(bool has_all) const {
  if (!has_all) return kSampleAccuracy;
  return kernel_.is_held() && kernel_.size() > kFewRows ? kRoughAccuracy : 0;
}

DualSolver::Standing DualSolver::assess(double accuracy) {
  double hinges = 0, gap = 0;
  for (size_t i = 0; i < point_.rows(); ++i) {
    point_.write_shortfalls(i, point_.labels[i], shortfalls_.data());
    point_.write_pulls(i, pulls_.data());
    const double value = loss_.value(shortfalls_.data());
    hinges += point_.caps[i] * value;
    gap += row_gaps_[i] = point_.gap(i, value, shortfalls_.data(), pulls_.data());
  }
  Vector totals(point_.classes());
  for (size_t k = 0; k < totals.size(); ++k) {
    totals[k] = std::accumulate(point_.weights.row(k), point_.weights.row(k) + point_.rows(), 0.0);
  }
  const double norm = linalg::dot(point_.weights.data(), point_.sums.data(), point_.sums.size());
  const double loss = hinges + std::max(norm, 0.0) / 2;
  return {loss, std::abs(gap) + translation_gap(totals, accuracy), loss - gap};
}

// Adds rows without weight to `chosen`. Returns whether those are all that fall short.
bool DualSolver::add_newcomers(std::vector<Newcomer> newcomers, std::vector<int32_t>& chosen) {
  const size_t used = used_rows(), intake = std::max(kFewRows, kGrowth * used);
  // A smooth kernel leaves most of a class near the margin, and only the nearest will matter.
  std::stable_sort(newcomers.begin(), newcomers.end(),
                   [](const Newcomer& a, const Newcomer& b) { return a.shortfall > b.shortfall; });
  std::vector<int32_t> rows;
  size_t failed = 0;
  for (const auto [row, shortfall] : newcomers) {
    rows.push_back(row);
    failed += shortfall > 0;
  }
  // Under a poor model most rows fall short. A fair sample of them makes it good enough to tell.
  shuffler_.shuffle(rows.data(), failed);
  rows.resize(std::min({rows.size(), intake, failed + std::max(kFewRows, used / 2)}));
  chosen.insert(chosen.end(), rows.begin(), rows.end());
  return failed <= intake;
}

// Loads the block, and returns whether it holds every row that needs work.
bool DualSolver::choose_rows(double slack) {
  const size_t rows = point_.rows();
  const auto room = static_cast<size_t>(
      std::max(64.0, std::sqrt(kernel_.spare_bytes() / sizeof(float)) - 2 * kFloatPadding));
  const bool takes_all = rows <= std::min(kFewRows, room);
  std::vector<int32_t> chosen;
  std::vector<Newcomer> newcomers;
  for (size_t i = 0; i < rows; ++i) {
    point_.write_shortfalls(i, point_.labels[i], shortfalls_.data());
    point_.write_pulls(i, pulls_.data());
    if (!takes_all && loss_.is_settled(shortfalls_.data(), pulls_.data(), point_.caps[i], slack))
      continue;
    const auto row = static_cast<int32_t>(i);
    if (takes_all || point_.uses(i)) {
      chosen.push_back(row);
    } else {
      newcomers.push_back({row, *std::max_element(shortfalls_.begin(), shortfalls_.end())});
    }
  }
  const bool has_all = add_newcomers(std::move(newcomers), chosen) && chosen.size() <= room;
  // With every row settled, only the translation is wrong, and any row may have to mend it.
  if (chosen.empty()) chosen = first_rows(rows);

  if (chosen.size() > room) {
    // Half the room goes to the rows that are furthest off, and the rest by lot.
    const auto is_further = [&](int32_t a, int32_t b) { return row_gaps_[a] > row_gaps_[b]; };
    std::stable_sort(chosen.begin(), chosen.end(), is_further);
    shuffler_.shuffle(chosen.data() + room / 2, chosen.size() - room / 2);
    chosen.resize(room);
  }

  std::vector<bool> is_loaded(rows);
  for (const int32_t row : block_.positions()) is_loaded[row] = true;
  const bool can_stay =
      3 * block_.size() < 4 * chosen.size() &&
      std::all_of(chosen.begin(), chosen.end(), [&](int32_t i) { return is_loaded[i]; });
  if (!can_stay) {
    std::sort(chosen.begin(), chosen.end());
    block_.load(kernel_, std::move(chosen));
  }
  return has_all;
}

void DualSolver::adopt(const DualPoint& part) {
  const std::vector<int32_t>& positions = block_.positions();
  Matrix change = Matrix::with_padding(point_.classes(), point_.rows());
  for (size_t j = 0; j < positions.size(); ++j) {
    const size_t i = positions[j];
    point_.conjugates[i] = part.conjugates[j];
    for (size_t k = 0; k < point_.classes(); ++k) {
      change(k, i) = part.weights(k, j) - point_.weights(k, i);
      point_.weights(k, i) = part.weights(k, j);
    }
  }
  const bool starts_afresh = used_rows() <= UsedRows(change).positions.size();
  if (starts_afresh) point_.sums.fill(0);
  kernel_.add_product(starts_afresh ? point_.weights : change, point_.sums);

  // The block's scores include the translation, and what centring moved into it.
  for (size_t k = 0; k < point_.classes(); ++k) {
    double total = 0;
    for (size_t j = 0; j < positions.size(); ++j)
      total += part.sums(k, j) - point_.sums(k, positions[j]);
    point_.translation[k] = total / static_cast<double>(positions.size());
  }
}

size_t DualSolver::used_rows() const {
  size_t count = 0;
  for (size_t i = 0; i < point_.rows(); ++i) count += point_.weights(point_.labels[i], i) != 0;
  return count;
}

}  // namespace gensvm_pcp::gensvm
