#include "gensvm/features/kernel_basis.h"

#include "linalg/level1.h"
#include "simd/target.h"

namespace gensvm_pcp::gensvm {
namespace {

constexpr size_t kQueriesAtOnce = 32;

#define GENSVM_PCP_KERNELS "gensvm/features/kernel_basis_kernels.h"
#include "simd/for_each_target.h"

double sparse_dot(const Entries& row, const Vector& dense) {
  double sum = 0;
  for (size_t e = 0; e < row.count; ++e) sum += row.values[e] * dense[row.column(e)];
  return sum;
}

}  // namespace

KernelBasis::KernelBasis(const Rows& x, RowList rows, const Scaling& scaling,
                         const KernelSpec& spec)
    : size_(rows.count), scaling_(scaling), spec_(spec) {
  if (!x.is_sparse()) {
    dense_ = Matrix(size_, x.columns());
    for (size_t i = 0; i < size_; ++i) {
      write_scaled(x.entries(rows[i]), scaling.offsets, scaling.factors, dense_.row(i));
    }
    return;
  }
  for (size_t f = 0; f < x.columns(); ++f) {
    scaled_offsets_.push_back(scaling.offsets[f] * scaling.factors[f]);
  }
  SparseBuilder builder(size_, count_entries(x, rows));
  for (size_t i = 0; i < size_; ++i) {
    const Entries row = x.entries(rows[i]);
    // The row's own part of a squared distance, or its product with the offsets.
    double term = 0;
    for (size_t e = 0; e < row.count; ++e) {
      const double value = row.values[e] * scaling.factors[row.column(e)];
      builder.add(row.column(e), value);
      term += value * (spec.type == Kernel::rbf ? value : scaled_offsets_[row.column(e)]);
    }
    builder.end_row();
    sparse_terms_.push_back(term);
  }
  sparse_.emplace(builder.finish(x.columns()));
}

bool KernelBasis::is_semidefinite() const {
  if (spec_.type != Kernel::poly) return spec_.type == Kernel::rbf;
  return spec_.coef >= 0 && spec_.degree == std::floor(spec_.degree);
}

Matrix KernelBasis::values(const Rows& x, RowList queries, Context& context) const {
  Matrix values = Matrix::with_padding(size_, queries.count);
  const double entries = sparse_ ? 16 * sparse_->entries_per_row() : dense_.columns();
  const Blocks blocks(queries.count, static_cast<double>(size_) * (2 * entries + 40), 4096,
                      kQueriesAtOnce);
  context.parallel_for(blocks.count(), [&](size_t block) {
    for (size_t begin = blocks.begin(block); begin < blocks.end(block); begin += kQueriesAtOnce) {
      const size_t end = std::min(begin + kQueriesAtOnce, queries.count);
      const MatrixView some = values.view().column_range(begin, end);
      if (sparse_) {
        compare_sparse(x, queries.slice(begin, end), some);
      } else {
        compare_dense(x, queries.slice(begin, end), some);
      }
      apply_kernel(some);
    }
  });
  return values;
}

// Both comparisons give squared distances for rbf, and inner products otherwise.
void KernelBasis::compare_dense(const Rows& x, RowList queries, MatrixView values) const {
  Matrix transposed = Matrix::with_padding(x.columns(), queries.count);
  for (size_t q = 0; q < queries.count; ++q) {
    write_scaled(x.entries(queries[q]), scaling_.offsets, scaling_.factors, transposed.data() + q,
                 transposed.stride());
  }
  if (spec_.type == Kernel::rbf) {
    GENSVM_PCP_DISPATCH(compare<true>)(dense_, transposed, values);
  } else {
    GENSVM_PCP_DISPATCH(compare<false>)(dense_, transposed, values);
  }
}

void KernelBasis::compare_sparse(const Rows& x, RowList queries, MatrixView values) const {
  const bool is_distance = spec_.type == Kernel::rbf;
  const double offsets_squared =
      linalg::dot(scaled_offsets_.data(), scaled_offsets_.data(), x.columns());
  Vector query(x.columns());
  for (size_t q = 0; q < queries.count; ++q) {
    const Entries row = x.entries(queries[q]);
    double term = 0;
    for (size_t e = 0; e < row.count; ++e) {
      const size_t f = row.column(e);
      query[f] = row.values[e] * scaling_.factors[f];
      term += query[f] * (is_distance ? query[f] : scaled_offsets_[f]);
    }
    for (size_t i = 0; i < size_; ++i) {
      const double product = sparse_dot(sparse_->entries(i), query),
                   terms = term + sparse_terms_[i];
      values(i, q) =
          is_distance ? std::max(0.0, terms - 2 * product) : product - terms + offsets_squared;
    }
    for (size_t e = 0; e < row.count; ++e) query[row.column(e)] = 0;
  }
}

void KernelBasis::apply_kernel(MatrixView values) const {
  if (spec_.type == Kernel::rbf) return GENSVM_PCP_DISPATCH(decay)(spec_.gamma, values);
  for (size_t i = 0; i < values.rows; ++i) {
    for (size_t q = 0; q < values.columns; ++q) {
      const double base = spec_.gamma * values(i, q) + spec_.coef;
      values(i, q) = spec_.type == Kernel::poly ? std::pow(base, spec_.degree) : std::tanh(base);
      if (std::isfinite(values(i, q))) continue;
      throw NumericError(base < 0 && std::isnan(values(i, q))
                             ? "the poly kernel takes a fractional power of a negative number; use "
                               "a whole degree, or a larger coef"
                             : "the kernel overflowed; rescale the features, or lower gamma");
    }
  }
}

}  // namespace gensvm_pcp::gensvm
