#include "pcp/fit/assessment.h"

#include <cmath>

#include "linalg/blas.h"

namespace gensvm_pcp::pcp {
namespace {

// An entry of S is zero below the first, or below the second times the data's root mean square.
constexpr double kZero = 1e-4, kRelativeZero = 1e-2;
// L misses an entry if it leaves this share of it, and the large entries if it leaves this share of
// the norm.
constexpr double kMissedEntry = 0.9, kMissedNorm = 0.5;
// It swamps an entry if it is off by this many times its size. Noise alone swamps under a quarter.
constexpr double kSwampedEntry = 3, kMostSwamped = 0.4;

// Scales each column by its own factor.
void scale_columns(MatrixView matrix, const Vector& factors) {
  for (size_t i = 0; i < matrix.rows; ++i) {
    for (size_t k = 0; k < matrix.columns; ++k) matrix(i, k) = matrix(i, k) * factors[k] + 0.0;
  }
}

// Entries that differ in size by rounding alone count as equal, and the first of them decides.
double sign_of_largest(ConstMatrixView matrix, size_t column) {
  double largest = 0;
  for (size_t i = 0; i < matrix.rows; ++i) {
    if (std::abs(matrix(i, column)) > std::abs(largest) * (1 + 1e-9)) largest = matrix(i, column);
  }
  return largest < 0 ? -1 : 1;
}

}  // namespace

Assessor::Assessor(const Observations& whole, const std::vector<size_t>& hidden,
                   bool error_with_sparse, Context& context)
    : whole_(whole), hidden_(hidden), error_with_sparse_(error_with_sparse), context_(context) {}

Assessment Assessor::assess(const Fit& fit) {
  find_components(fit);
  return {hidden_error(fit), rank_, sparsity(fit), find_stray_spike(fit), misses_data(fit)};
}

void Assessor::find_components(const Fit& fit) {
  if (fit.components) {
    components_ = *fit.components;
  } else {
    Spectrum spectrum(whole_.layout(), context_);
    spectrum.read(fit.low_rank.data());
    spectrum.keep_significant(kRankThreshold);
    components_ = spectrum.kept_components();
  }
  Vector& values = components_.values;
  // So that rounding does not exclude a value that lies on the threshold.
  const auto counts = [&](double value) {
    return value > 0 && value >= kRankThreshold * (1 - 1e-12) * values[0];
  };
  rank_ = static_cast<size_t>(std::count_if(values.begin(), values.end(), counts));
  for (double& value : values) value *= fit.unit;
}

double Assessor::hidden_error(const Fit& fit) const {
  const double* value = whole_.bounds().value;
  const double factor = fit.unit / whole_.unit();
  double errors = 0, values = 0;
  for (const size_t at : hidden_) {
    if (std::isnan(value[at])) continue;
    const double estimate = fit.low_rank[at] + (error_with_sparse_ ? fit.sparse[at] : 0);
    errors += std::pow(value[at] - (estimate == 0 ? 0 : factor * estimate), 2);
    values += value[at] * value[at];
  }
  if (values > 0) return std::sqrt(errors / values);
  // Beside an extreme entry, any estimate is as good as 0.
  const auto is_extreme = [&](size_t at) { return std::isnan(value[at]); };
  return std::any_of(hidden_.begin(), hidden_.end(), is_extreme) ? 1 : std::nan("");
}

double Assessor::sparsity(const Fit& fit) const {
  const Layout& layout = whole_.layout();
  const double* sparse = fit.sparse.data();
  const double zero = std::min(
      kZero / fit.unit, kRelativeZero * whole_.root_mean_square() * (whole_.unit() / fit.unit));
  const double least = std::max(zero, std::numeric_limits<double>::min());
  const auto [others] = layout.sum_ranges(context_, [&](size_t begin, size_t end) {
    const auto count = std::count_if(sparse + begin, sparse + end,
                                     [=](double entry) { return std::abs(entry) >= least; });
    return std::array{static_cast<double>(count)};
  });
  const double entries = static_cast<double>(layout.rows() * layout.columns());
  return (entries - others) / entries;
}

std::optional<Spike> Assessor::find_stray_spike(const Fit& fit) const {
  for (const auto* spikes : {&whole_.extremes(), &whole_.screening().spikes}) {
    for (const Spike& spike : *spikes) {
      if (fit.low_rank[whole_.position(spike)] * fit.unit / spike.value > 0.5) return spike;
    }
  }
  return {};
}

bool Assessor::misses_data(const Fit& fit) const {
  const Bounds known = whole_.bounds();
  const double factor = fit.unit / whole_.unit();
  double measured = 0, missed = 0, swamped = 0, errors = 0, squares = 0;
  visit_sample(whole_.layout().size(), [&](size_t at) {
    const double value = known.value[at];
    if (value == 0 || value != known.high[at]) return;
    const double error = value - (fit.low_rank[at] == 0 ? 0 : factor * fit.low_rank[at]);
    ++measured;
    missed += std::abs(error) > kMissedEntry * std::abs(value);
    swamped += std::abs(error) > kSwampedEntry * std::abs(value);
    errors += error * error;
    squares += value * value;
  });
  return swamped > kMostSwamped * measured ||
         (missed > measured / 2 && errors > kMissedNorm * kMissedNorm * squares);
}

Patterns Assessor::patterns(ConstMatrixView low_rank) const {
  const size_t rank = rank_;
  const bool is_tall = whole_.layout().is_tall();
  Patterns found{Vector(rank), Matrix(low_rank.rows, rank), Matrix(low_rank.columns, rank)};
  if (rank == 0) return found;

  Matrix& short_side = is_tall ? found.loadings : found.scores;
  for (size_t k = 0; k < rank; ++k) {
    found.singular_values[k] = components_.values[k];
    if (!std::isnormal(found.singular_values[k])) {
      throw NumericError("the result underflowed; multiply the data by a large number");
    }
    for (size_t i = 0; i < short_side.rows(); ++i) short_side(i, k) = components_.vectors(k, i);
  }
  using linalg::Transpose;
  linalg::multiply(low_rank, is_tall ? Transpose::no : Transpose::yes, short_side, Transpose::no,
                   is_tall ? found.scores : found.loadings);

  Vector for_scores(rank), for_loadings(rank);
  for (size_t k = 0; k < rank; ++k) {
    const double sign = sign_of_largest(found.loadings, k);
    const double misplaced = is_tall ? 1 : found.singular_values[k];
    for_scores[k] = sign * misplaced;
    for_loadings[k] = sign / misplaced;
  }
  scale_columns(found.scores, for_scores);
  scale_columns(found.loadings, for_loadings);
  return found;
}

}  // namespace gensvm_pcp::pcp
