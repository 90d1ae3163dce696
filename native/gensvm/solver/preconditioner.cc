#include "gensvm/solver/preconditioner.h"

#include <cmath>

#include "linalg/level1.h"

namespace gensvm_pcp::gensvm {
namespace {

constexpr double kOperationsPerCycle = 12;
// In Hessian products: the most to pay at first for a complete factor, and for a partial one.
constexpr double kCompleteWorth = 60, kPartialWorth = 6;
// A partial factor only shortens the iterations, and makes each dearer, so its cost counts more.
constexpr double kPartialSurcharge = 2;

constexpr size_t kSparseOrder = 200;

// The factor may take 50 MB, or as much as the design does.
size_t most_leading_for(const Rows& design, size_t contrasts) {
  const double stored = design.entries_per_row() * static_cast<double>(design.rows());
  const auto order = static_cast<size_t>(std::max(2500.0, std::sqrt(stored)));
  // A sparse design's weight is spread thinly, so a part of its factor soon stops paying.
  if (design.is_sparse() && design.columns() * contrasts > order)
    return std::min(design.columns(), kSparseOrder / contrasts);
  return std::min(design.columns(), order / contrasts);
}

// See Objective::pair_grams.
size_t top_of(size_t a, size_t b, size_t width) { return (b * (b - 1) / 2 + a) * width; }

void negate(const double* __restrict from, size_t count, double* __restrict to) {
  for (size_t at = 0; at < count; ++at) to[at] = -from[at];
}

}  // namespace

bool is_too_wide_and_sparse(const Rows& design, size_t contrasts) {
  return design.is_sparse() && most_leading_for(design, contrasts) < design.columns();
}

Preconditioner::Preconditioner(Objective& objective)
    : objective_(objective),
      contrasts_(objective.classes() - 1),
      most_leading_(most_leading_for(objective.design(), contrasts_)),
      terms_per_curved_row_(static_cast<double>(contrasts_)) {
  const double product = product_cost();
  size_t leading = most_leading_;
  if (leading < objective.design().columns() || rebuild_cost(leading) > kCompleteWorth * product) {
    leading = 0;
    while (leading + kPadding < most_leading_ &&
           rebuild_cost(leading + kPadding) < kPartialWorth * product) {
      leading += kPadding;
    }
  }
  resize(leading);
}

double Preconditioner::product_cost() const {
  const Rows& design = objective_.design();
  const double contrasts = static_cast<double>(contrasts_);
  const double per_entry = design.is_sparse() ? 3 : 2 / kOperationsPerCycle;
  const double order = static_cast<double>(leading_) * contrasts;
  return static_cast<double>(objective_.curved_rows()) * contrasts *
             (design.entries_per_row() * per_entry + 2) +
         contrasts * static_cast<double>(design.rows() / 2 + 3 * design.columns() + 100) +
         order * (order / 4 + 20);
}

double Preconditioner::rebuild_cost(size_t leading) const {
  const Rows& design = objective_.design();
  const double width = static_cast<double>(leading), contrasts = static_cast<double>(contrasts_);
  const double entries = design.entries_per_row(), order = width * contrasts;
  const double per_term = design.is_sparse() ? 2 * entries * std::min(entries, width)
                                             : width * (width + 8) / 2 / kOperationsPerCycle + 3;
  const double terms = terms_per_curved_row_ * static_cast<double>(objective_.curved_rows());
  const double listing = contrasts * contrasts * static_cast<double>(design.rows()) / 4;
  const double factoring = order * (order * (order / 6 / kOperationsPerCycle + 2) + 40);
  const double factor = leading > 0 ? terms * per_term + listing + factoring : 0;
  return leading < design.columns() ? product_cost() + kPartialSurcharge * factor : factor;
}

size_t Preconditioner::grown() const {
  const size_t wanted = padded(leading_ + leading_ / 2 + 1);
  return wanted + wanted / 4 >= most_leading_ ? most_leading_ : wanted;
}

void Preconditioner::grow() { resize(grown()); }

void Preconditioner::resize(size_t leading) {
  leading_ = leading;
  pair_grams_ = Matrix();
  pair_grams_ = Matrix::with_padding(contrasts_ * (contrasts_ + 1) / 2 * leading, leading);
  cholesky_.resize(contrasts_ * leading);
  packed_.assign(padded(contrasts_ * leading), 0);
  if (is_complete() || diagonal_.size() > 0) return;
  diagonal_ = Matrix::with_padding(contrasts_ + 1, objective_.design().columns());
  inverse_diagonal_ = diagonal_;
  last_class_.resize(diagonal_.stride());
}

void Preconditioner::measure() {
  if (!is_complete()) objective_.hessian_diagonal(diagonal_);
  if (leading_ == 0) return;
  const double terms = objective_.pair_grams(pair_grams_);
  terms_per_curved_row_ = (terms + 1) / static_cast<double>(objective_.curved_rows() + 1);
  // The last class has no block of its own, so its pairs make room for the diagonal blocks.
  const size_t size = leading_ * pair_grams_.stride();
  for (size_t b = 1; b < contrasts_; ++b) {
    for (size_t a = 0; a < b; ++a) {
      double* pair = pair_grams_.row(top_of(a, b, leading_));
      const MatrixView gram{pair, leading_, leading_, pair_grams_.stride()};
      for (size_t f = 1; f < leading_; ++f) {
        for (size_t g = 0; g < f; ++g) gram(g, f) = gram(f, g);
      }
      for (const size_t own : {a, b}) {
        linalg::add_scaled(1, pair, pair_grams_.row(top_of(own, contrasts_, leading_)), size);
      }
    }
  }
}

// Fills the upper triangle. The unknowns are ordered by contrast, then by feature.
void Preconditioner::assemble(double damping, double jitter) {
  const MatrixView hessian = cholesky_.matrix();
  const ConstMatrixView grams = pair_grams_;
  const size_t width = leading_;
  const double penalty = 4 * objective_.lambda();
  const double shared_penalty = penalty / static_cast<double>(contrasts_ + 1);
  for (size_t a = 0; a < contrasts_; ++a) {
    const size_t own_top = top_of(a, contrasts_, width);
    for (size_t f = 0; f < width; ++f) {
      double* row = hessian.row(a * width + f);
      double* own = row + a * width;
      for (size_t g = f; g < width; ++g) own[g] = grams(own_top + g, f);
      own[f] += jitter * std::abs(own[f]) + (f == 0 ? damping : penalty - shared_penalty);
      for (size_t b = a + 1; b < contrasts_; ++b) {
        double* other = row + b * width;
        negate(grams.row(top_of(a, b, width) + f), width, other);
        if (f > 0) other[f] -= shared_penalty;
      }
    }
  }
}

void Preconditioner::factor(double damping) {
  // Where lambda is lost in the rounding of the hinge term, only more weight on the diagonal
  // keeps the matrix positive.
  for (double jitter = 1e-15; leading_ > 0; jitter *= 100) {
    if (jitter > 1) throw NumericError("the Hessian overflowed; rescale the features");
    assemble(damping, jitter);
    if (cholesky_.factor(objective_.context())) break;
  }
  if (is_complete()) return;
  // A Laplacian's diagonal understates its non-zero eigenvalues by this much.
  const double spread = 1 + 1 / static_cast<double>(contrasts_);
  for (size_t k = 0; k <= contrasts_; ++k) {
    for (size_t f = leading_; f < diagonal_.columns(); ++f) {
      const double added = f == 0 ? damping : 4 * objective_.lambda();
      inverse_diagonal_(k, f) = 1 / (spread * diagonal_(k, f) + added);
    }
  }
}

void Preconditioner::solve(const Matrix& right_side, Matrix& solution) {
  if (!is_complete()) {
    // Scale by class, where the last class's gradient balances the others, and take contrasts.
    const size_t width = right_side.stride();
    double* last = last_class_.data();
    std::fill_n(last, width, 0.0);
    for (size_t k = 0; k < contrasts_; ++k) linalg::add_scaled(1, right_side.row(k), last, width);
    for (size_t f = leading_; f < width; ++f) last[f] *= inverse_diagonal_(contrasts_, f);
    for (size_t k = 0; k < contrasts_; ++k) {
      const double *from = right_side.row(k), *inverse = inverse_diagonal_.row(k);
      double* to = solution.row(k);
      for (size_t f = leading_; f < width; ++f) to[f] = from[f] * inverse[f] + last[f];
    }
  }
  const MatrixView packed{packed_.data(), contrasts_, leading_, leading_};
  copy(right_side.view().column_range(0, leading_), packed);
  cholesky_.solve(packed_.data());
  copy(packed, solution);
}

}  // namespace gensvm_pcp::gensvm
