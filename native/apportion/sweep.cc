#include "apportion/sweep.h"

#include <cmath>

#include "simd/target.h"

namespace gensvm_pcp::apportion {
namespace {

// A chunk's matrices stay in cache. Their rows are a vector longer, so that they spread over its
// sets.
constexpr size_t kChunk = 64, kStride = kChunk + kPadding, kSweeps = 3;

inline size_t pair_of(size_t a, size_t b) {
  return a < b ? b * (b + 1) / 2 + a : a * (a + 1) / 2 + b;
}

#define GENSVM_PCP_KERNELS "apportion/sweep_kernels.h"
#include "simd/for_each_target.h"

Matrix for_chunk(size_t rows) { return Matrix(padded(rows), kStride); }

}  // namespace

Sweep::Sweep(const Data& data, size_t sources, const Constraints& constraints, Context& context)
    : data_(data),
      sources_(sources),
      pairs_(sources * (sources + 1) / 2),
      constraints_(constraints),
      context_(context),
      is_free_(sources, data.species()),
      spare_x_(for_chunk(data.species())),
      spare_precision_(spare_x_),
      g_(for_chunk(sources)),
      weights_(spare_x_),
      pulls_(spare_x_),
      products_(for_chunk(pairs_)),
      slopes_(g_),
      inverses_(g_),
      lowest_(g_),
      highest_(g_),
      profiles_(padded(sources), data.species()),
      profile_pairs_(padded(pairs_), data.species()),
      species_curvatures_(padded(data.species()), padded(pairs_)),
      species_slopes_(padded(data.species()), padded(sources)),
      means_(sources),
      held_(sources),
      push_(sources),
      last_change_(sources),
      step_(sources),
      is_pinned_(sources) {
  std::fill_n(step_.data(), sources, 1.0);
  is_free_.fill(1);
  for (const Pin& pin : constraints.pins) {
    if (!pin.element.is_profile) continue;
    is_free_(pin.element.source, pin.element.index) = 0;
    is_pinned_[pin.element.source] = 1;
    step_[pin.element.source] = 0.5;
  }
  for (const Tie& tie : constraints.ties)
    is_free_(tie.source, tie.species) = is_free_(tie.source, tie.leader) = 0;
}

// The last chunk is copied, so that zeros follow it.
ConstMatrixView Sweep::chunk_of(const Matrix& matrix, size_t begin, Matrix& spare) const {
  const ConstMatrixView own =
      matrix.view().column_range(begin, std::min(begin + kChunk, matrix.columns()));
  if (own.columns == kChunk) return own;
  copy(own, spare);
  return spare.view().row_range(0, own.rows);
}

void Sweep::set_bounds(size_t begin, size_t count, double least) {
  if (least != bounds_least_ || count < kChunk) {
    for (size_t a = 0; a < sources_; ++a) {
      for (size_t i = 0; i < kChunk; ++i) {
        lowest_(a, i) = i < count ? least : 0;
        highest_(a, i) = i < count ? INFINITY : 0;
      }
    }
    bounds_least_ = count < kChunk ? 1 : least;
  }
  for (const auto& [element, value] : constraints_.pins) {
    if (element.is_profile || element.index < begin || element.index >= begin + count) continue;
    lowest_(element.source, element.index - begin) =
        highest_(element.source, element.index - begin) = value;
    bounds_least_ = 1;
  }
}

double Sweep::step_chunk(Factors& factors, size_t begin, double least) {
  const size_t count = std::min(kChunk, data_.samples() - begin), width = (count + 31) / 32 * 32,
               species = data_.species();
  const ConstMatrixView x = chunk_of(data_.x, begin, spare_x_),
                        precision = chunk_of(data_.precision, begin, spare_precision_);
  const MatrixView own = factors.g.view().column_range(begin, begin + count);
  const MatrixView g = g_.view().row_range(0, sources_),
                   products = products_.view().row_range(0, pairs_);
  const MatrixView weights = weights_.view().row_range(0, species),
                   pulls = pulls_.view().row_range(0, species);
  if (count < kChunk) g_.fill(0);
  copy(own, g);
  set_bounds(begin, count, least);

  GENSVM_PCP_DISPATCH(weigh)(x, precision, g, factors.f, width, weights, pulls);
  GENSVM_PCP_DISPATCH(combine)
  (profile_pairs_.view().row_range(0, pairs_), weights, width, products);
  GENSVM_PCP_DISPATCH(combine)(profiles_.view().row_range(0, sources_), pulls, width, slopes_);
  for (size_t a = 0; a < sources_; ++a) {
    double* slopes = slopes_.row(a);
    const double push = push_[a];
    for (size_t i = 0; i < kChunk; ++i) slopes[i] += push;
  }
  GENSVM_PCP_DISPATCH(descend)(products, lowest_, highest_, width, kSweeps, inverses_, slopes_, g);
  GENSVM_PCP_DISPATCH(tally)(g, slopes_, lowest_, highest_, width, means_.data(), held_.data());
  copy(g.column_range(0, count), own);

  const double loss = GENSVM_PCP_DISPATCH(weigh)(x, precision, g, factors.f, width, weights, pulls);
  if (constraints_.holds_profiles) return loss;
  GENSVM_PCP_DISPATCH(multiply_pairs)(g, width, products);
  GENSVM_PCP_DISPATCH(add_dots)(weights, products, width, species_curvatures_);
  GENSVM_PCP_DISPATCH(add_dots)(pulls, g, width, species_slopes_);
  return loss;
}

void Sweep::move_profile(Matrix& f, size_t source, size_t species, double value) {
  const double step = value - f(source, species);
  if (step == 0) return;
  f(source, species) = value;
  for (size_t b = 0; b < sources_; ++b)
    species_slopes_(species, b) -= step * species_curvatures_(species, pair_of(source, b));
}

void Sweep::step_profiles(Matrix& f) {
  for (const auto& [element, value] : constraints_.pins) {
    if (element.is_profile)
      move_profile(f, element.source, element.index, value / means_[element.source]);
  }
  for (size_t sweep = 0; sweep < kSweeps; ++sweep) {
    for (size_t a = 0; a < sources_; ++a) {
      for (size_t j = 0; j < f.columns(); ++j) {
        const double curvature = species_curvatures_(j, pair_of(a, a));
        if (is_free_(a, j) != 0 && curvature > 0)
          move_profile(f, a, j, std::max(0.0, f(a, j) + species_slopes_(j, a) / curvature));
      }
    }
    for (const Tie& first : constraints_.ties) {
      const size_t a = first.source;
      const auto for_family = [&](const auto& visit) {
        visit(first.leader, 1.0);
        for (const Tie& tie : constraints_.ties) {
          if (tie.source == a && tie.leader == first.leader) visit(tie.species, tie.ratio);
        }
      };
      double aim = 0, curvature = 0;
      for_family([&](size_t j, double ratio) {
        aim += ratio * (species_slopes_(j, a) + f(a, j) * species_curvatures_(j, pair_of(a, a)));
        curvature += ratio * ratio * species_curvatures_(j, pair_of(a, a));
      });
      if (curvature > 0)
        for_family([&](size_t j, double ratio) {
          move_profile(f, a, j, ratio * std::max(0.0, aim / curvature));
        });
    }
  }
}

void Sweep::normalise(Factors& factors) {
  for (const auto& [element, value] : constraints_.pins) {
    if (element.is_profile)
      held_[element.source] -= value * species_slopes_(element.index, element.source);
  }
  const size_t samples = data_.samples();
  for (size_t a = 0; a < sources_; ++a) {
    double* g = factors.g.row(a);
    const double inverse = 1 / means_[a];
    for (size_t i = 0; i < samples; ++i) g[i] *= inverse;
    for (size_t j = 0; j < factors.f.columns(); ++j) factors.f(a, j) *= means_[a];
    // A pin on a source's main species makes the push overshoot, so a swing halves its steps.
    const double change = held_[a] / static_cast<double>(samples) - push_[a];
    const bool swings =
        change * last_change_[a] < 0 && std::abs(change) > 0.5 * std::abs(last_change_[a]);
    if (is_pinned_[a] != 0) step_[a] = std::clamp(step_[a] * (swings ? 0.5 : 1.1), 0.01, 1.0);
    push_[a] += step_[a] * change;
    last_change_[a] = change;
  }
}

double Sweep::run(Factors& factors, double least) {
  copy(factors.f, profiles_);
  for (size_t a = 0; a < sources_; ++a) {
    for (size_t b = 0; b <= a; ++b) {
      for (size_t j = 0; j < data_.species(); ++j)
        profile_pairs_(pair_of(a, b), j) = factors.f(a, j) * factors.f(b, j);
    }
    means_[a] = held_[a] = 0;
  }
  species_curvatures_.fill(0);
  species_slopes_.fill(0);
  double loss = 0;
  for (size_t begin = 0; begin < data_.samples(); begin += kChunk) {
    if (begin % (64 * kChunk) == 0) context_.check_stop();
    loss += step_chunk(factors, begin, least);
  }
  if (constraints_.holds_profiles) return loss;
  // A source that no sample uses keeps its size, and may come back.
  for (double& mean : means_)
    mean = mean > 1e-6 * static_cast<double>(data_.samples())
               ? mean / static_cast<double>(data_.samples())
               : 1;
  step_profiles(factors.f);
  normalise(factors);
  return loss;
}

}  // namespace gensvm_pcp::apportion
