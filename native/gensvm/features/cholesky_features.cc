#include "gensvm/features/cholesky_features.h"

#include <cfloat>
#include <cmath>

#include "gensvm/rows/dense_rows.h"
#include "linalg/cholesky.h"
#include "linalg/level1.h"

namespace gensvm_pcp::gensvm {
namespace {

// A pivot this small, as a share of the first, is rounding.
constexpr double kLeastPivot = 16 * DBL_EPSILON;

void require_usable(double largest_diagonal, double largest_row_sum) {
  if (largest_diagonal > 0 && std::isfinite(largest_row_sum)) return;
  throw NumericError("the kernel matrix is zero, or overflowed; rescale the features");
}

// values −= Σ_j factor(j, pivot) · factor(j, ·), where the factor has a row per earlier pivot.
void subtract_explained(const std::vector<Vector>& factor, size_t pivot, Vector& values,
                        Context& context) {
  const Blocks blocks(values.size(), 8 * static_cast<double>(factor.size()), 16);
  context.check_stop();
  context.parallel_for(blocks.count(), [&](size_t block) {
    const size_t begin = blocks.begin(block), count = blocks.end(block) - begin;
    for (const Vector& earlier : factor) {
      linalg::add_scaled(-earlier[pivot], earlier.data() + begin, values.data() + begin, count);
    }
  });
}

}  // namespace

CholeskyFeatures::CholeskyFeatures(const KernelBasis& basis, const Rows& x, RowList rows,
                                   Context& context) {
  Matrix kernel = basis.values(x, rows, context);
  const size_t size = rows.count;
  double largest_diagonal = 0;
  for (size_t i = 0; i < size; ++i) {
    largest_diagonal = std::max(largest_diagonal, kernel(i, i));
    largest_row_sum_ = std::max(largest_row_sum_, linalg::sum_of_sizes(kernel.row(i), size));
  }
  require_usable(largest_diagonal, largest_row_sum_);

  const auto factor = linalg::factor_with_pivots(kernel, kLeastPivot * largest_diagonal);
  order_.assign(factor.order.begin(), factor.order.end());
  store(factor.rank, [&](size_t i, size_t j) { return kernel(i, j); });
}

std::unique_ptr<CholeskyFeatures> CholeskyFeatures::if_narrow(const KernelBasis& basis,
                                                              const Rows& x, RowList rows,
                                                              size_t most_rank, Context& context) {
  const size_t size = rows.count;
  Vector unexplained = basis.diagonal(x, rows);
  const double largest_diagonal = *std::max_element(unexplained.data(), unexplained.data() + size);
  require_usable(largest_diagonal, largest_diagonal * static_cast<double>(size));

  std::vector<int32_t> order = first_rows(size);
  std::vector<Vector> factor;
  while (factor.size() < size) {
    const auto next = order.begin() + static_cast<ptrdiff_t>(factor.size());
    std::iter_swap(next, std::max_element(next, order.end(), [&](int32_t a, int32_t b) {
                     return unexplained[a] < unexplained[b];
                   }));
    const size_t pivot = *next;
    if (!(unexplained[pivot] > kLeastPivot * largest_diagonal)) break;
    if (factor.size() == most_rank) return nullptr;

    Vector column(size);
    basis.for_each_tile(x, rows.slice(pivot, pivot + 1), KernelBasis::Part::whole, context,
                        [&](const auto& tile) {
                          copy(tile.values, {column.data() + tile.top, tile.values.rows, 1, 1});
                        });
    subtract_explained(factor, pivot, column, context);
    const double length = std::sqrt(unexplained[pivot]);
    for (size_t i = 0; i < size; ++i) {
      column[i] /= length;
      unexplained[i] -= column[i] * column[i];
    }
    column[pivot] = length;
    factor.push_back(std::move(column));
  }
  std::unique_ptr<CholeskyFeatures> features(new CholeskyFeatures());
  features->order_ = order;
  features->store(factor.size(), [&](size_t i, size_t j) { return factor[j][order[i]]; });
  return features;
}

template <typename Entry>
void CholeskyFeatures::store(size_t rank, const Entry& entry) {
  Matrix design = Matrix::with_padding(order_.size(), 1 + rank);
  for (size_t i = 0; i < design.rows(); ++i) {
    design(i, 0) = 1;
    for (size_t j = 0; j < std::min(i + 1, rank); ++j) design(i, 1 + j) = entry(i, j);
  }
  design_ = std::make_unique<DenseRows>(std::move(design), DenseRows::Shape::staircase);
}

// A new row's features are L⁻¹ times its kernel values with the pivots, so solve with Lᵀ.
Matrix CholeskyFeatures::to_predictor(const Matrix& coefficients) const {
  Matrix predictor = Matrix::with_padding(coefficients.rows(), 1 + order_.size());
  Matrix remaining = coefficients;
  for (size_t i = rank(); i-- > 0;) {
    const double* factor_row = design_->entries(i).values;
    for (size_t k = 0; k < coefficients.rows(); ++k) {
      const double weight = remaining(k, 1 + i) / factor_row[1 + i];
      predictor(k, 1 + order_[i]) = weight;
      linalg::add_scaled(-weight, factor_row, remaining.row(k), padded(1 + i));
    }
  }
  for (size_t k = 0; k < coefficients.rows(); ++k) predictor(k, 0) = coefficients(k, 0);
  return predictor;
}

Matrix CholeskyFeatures::from_scores(const Matrix& scores) const {
  Matrix coefficients = Matrix::with_padding(scores.rows(), 1 + rank());
  for (size_t k = 0; k < scores.rows(); ++k) coefficients(k, 0) = scores(k, 0);
  for (size_t i = 0; i < rank(); ++i) {
    const double* factor_row = design_->entries(i).values;
    for (size_t k = 0; k < scores.rows(); ++k) {
      const double explained = linalg::dot(factor_row, coefficients.row(k), 1 + i);
      coefficients(k, 1 + i) = (scores(k, 1 + order_[i]) - explained) / factor_row[1 + i];
    }
  }
  return coefficients;
}

}  // namespace gensvm_pcp::gensvm
