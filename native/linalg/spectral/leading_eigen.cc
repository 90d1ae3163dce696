#include "linalg/spectral/leading_eigen.h"

#include <cmath>
#include <numeric>

namespace gensvm_pcp::linalg {
namespace {

constexpr size_t kBatch = Tridiagonal::kBatch;

// These are shares of the matrix's norm. The first is more than the gap between neighbouring
// doubles, so that bisection always ends.
constexpr double kRounding = 3e-16;
constexpr double kMargin = 2e-15;
constexpr double kLargestResidual = 2e-14;
constexpr double kIndistinctGap = 1e-12;
constexpr double kCloseGap = 1e-6;

// Laguerre's method triples the digits, so a step this small, relative to the root, is the last.
constexpr double kLastStep = 1e-9;
constexpr size_t kLaguerrePasses = 40;

// The search for one eigenvalue: Laguerre's method, kept inside a bracket by bisection.
struct RootSearch {
  double rank;  // how many roots lie above this one
  double low, high;
  bool done;

  // Takes the probe at x, and returns the next point.
  double advance(double x, const Tridiagonal::Probe& probe, size_t lane, double degree,
                 double rounding, bool bisect_only) {
    const double above = probe.above[lane], slope = probe.slope[lane];
    const bool root_is_higher = above > rank;
    (root_is_higher ? low : high) = x;
    done = !(high - low > rounding);
    const bool is_adjacent = above == rank || above == rank + 1;
    if (is_adjacent && !done && !bisect_only) {
      const double spread = (degree - 1) * (degree * probe.curvature[lane] - slope * slope);
      const double radical = std::sqrt(std::max(spread, 0.0));
      const double next = x - degree / (root_is_higher ? slope - radical : slope + radical);
      // Steps away from another root are small too, so only those towards the nearest one count.
      const bool approaches = root_is_higher == (slope < 0);
      const double step = std::abs(next - x);
      done = approaches && step <= kLastStep * std::abs(x) + rounding;
      const bool is_useful = approaches || step > (high - low) / 16;
      if (done || (is_useful && low < next && next < high)) return next;
    }
    return (low + high) / 2;
  }
};

}  // namespace

LeadingEigen::LeadingEigen(size_t size)
    : size_(size), tridiagonal_(size), values_(padded(size)), vectors_(size, size) {}

void LeadingEigen::prepare(ConstMatrixView a, const Context& context) {
  matrix_ = a;
  tridiagonal_.reduce(a, context);
}

size_t LeadingEigen::count_above(double threshold) const {
  if (threshold >= tridiagonal_.bound()) return 0;
  double points[kBatch] = {threshold}, above[kBatch];
  tridiagonal_.count_above(points, 1, above);
  return static_cast<size_t>(above[0]);
}

const double* LeadingEigen::find_values(size_t count) {
  if (tridiagonal_.bound() == 0) {
    std::fill(values_.begin(), values_.end(), 0.0);
  } else {
    for (size_t first = 0; first < count; first += kBatch) {
      refine_batch(first, std::min(kBatch, count - first));
    }
  }
  return values_.data();
}

// Starts from the values of the matrix before.
void LeadingEigen::refine_batch(size_t first, size_t count) {
  const double bound = 1.001 * tridiagonal_.bound(), rounding = kRounding * bound;
  const double margin = kMargin * bound,
               ceiling = first == 0 ? bound : values_[first - 1] + 2 * margin;
  double* points = &values_[first];
  RootSearch searches[kBatch];
  for (size_t lane = 0; lane < count; ++lane) {
    searches[lane] = {static_cast<double>(first + lane), -bound, ceiling, false};
    points[lane] = std::min(std::max(points[lane], -bound), ceiling);
  }
  const auto search = [&](size_t laguerre_passes) {
    const auto is_done = [](const RootSearch& root) { return root.done; };
    for (size_t pass = 0; !std::all_of(searches, searches + count, is_done); ++pass) {
      const Tridiagonal::Probe probe = tridiagonal_.probe(points, count);
      for (size_t lane = 0; lane < count; ++lane) {
        if (searches[lane].done) continue;
        points[lane] = searches[lane].advance(points[lane], probe, lane, static_cast<double>(size_),
                                              rounding, pass >= laguerre_passes);
      }
    }
  };
  search(kLaguerrePasses);

  // Near a repeated root, or a zero pivot, a short step proves nothing. Counts on both sides do.
  double lower[kBatch], upper[kBatch];
  for (size_t lane = 0; lane < kBatch; ++lane) {
    lower[lane] = points[lane] - margin;
    upper[lane] = points[lane] + margin;
  }
  double above_lower[kBatch], above_upper[kBatch];
  tridiagonal_.count_above(lower, count, above_lower);
  tridiagonal_.count_above(upper, count, above_upper);
  for (size_t lane = 0; lane < count; ++lane) {
    RootSearch& root = searches[lane];
    root.done = above_lower[lane] > root.rank && above_upper[lane] <= root.rank;
    if (!root.done) points[lane] = (root.low + root.high) / 2;
  }
  search(0);
}

ConstMatrixView LeadingEigen::find_vectors(size_t count, const Context& context) {
  bool is_sound = are_apart(count);
  for (size_t first = 0; is_sound && first < count; first += kBatch) {
    if (first > 0) context.check_stop();
    const MatrixView batch = vectors_.view().row_range(first, std::min(count, first + kBatch));
    const double residual = tridiagonal_.find_vectors(&values_[first], batch);
    is_sound = residual <= kLargestResidual * tridiagonal_.bound();
  }
  if (is_sound) {
    orthogonalize(count);
    return vectors_.view().row_range(0, count);
  }
  fallback_.compute(matrix_);
  std::copy_n(fallback_.values().begin(), size_, values_.begin());
  return fallback_.vectors().view().row_range(0, count);
}

bool LeadingEigen::are_apart(size_t count) const {
  for (size_t i = 1; i < count; ++i) {
    if (values_[i - 1] - values_[i] <= kIndistinctGap * tridiagonal_.bound()) return false;
  }
  return tridiagonal_.bound() > 0;
}

// Vectors that were found one by one are orthogonal only to within rounding over their gap.
void LeadingEigen::orthogonalize(size_t count) {
  const double close = kCloseGap * tridiagonal_.bound();
  for (size_t i = 1; i < count; ++i) {
    double* vector = vectors_.row(i);
    for (size_t j = i; j-- > 0 && values_[j] - values_[i] < close;) {
      const double* other = vectors_.row(j);
      const double overlap = std::transform_reduce(vector, vector + size_, other, 0.0);
      const double rescale = 1 / std::sqrt(1 - overlap * overlap);
      for (size_t k = 0; k < size_; ++k) vector[k] = (vector[k] - overlap * other[k]) * rescale;
    }
  }
}

}  // namespace gensvm_pcp::linalg
