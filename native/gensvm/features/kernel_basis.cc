#include "gensvm/features/kernel_basis.h"

#include "linalg/level1.h"
#include "simd/target.h"

namespace gensvm_pcp::gensvm {
namespace {

// A tile stays in the first-level cache.
constexpr size_t kTileColumns = 32, kTileRows = 64;
// With gamma · value² this large, cancellation costs a sparse kernel value seven digits.
constexpr double kFarFromOrigin = 1e7;

#define GENSVM_PCP_KERNELS "gensvm/features/kernel_basis_kernels.h"
#include "simd/for_each_target.h"

}  // namespace

// A few queries, scaled, with a row per feature. Of sparse queries it holds the features that some
// of them have. Comparisons give distances, squared for rbf, or else inner products otherwise.
class KernelBasis::Panel {
 public:
  Panel(const KernelBasis& basis, const Rows& x)
      : basis_(basis),
        x_(x),
        type_(basis.spec_.type),
        values_(basis.dense_.columns() * kTileColumns),
        slot_of_(basis.sparse_ ? x.columns() : 0, kAbsent) {}

  void load(RowList queries) {
    if (basis_.sparse_) return load_sparse(queries);
    std::fill(values_.begin(), values_.end(), 0.0);
    for (size_t q = 0; q < queries.count; ++q) {
      basis_.write_dense(x_.entries(queries[q]), values_.data() + q, kTileColumns, scratch_);
    }
  }

  void compare(size_t top, MatrixView tile) const {
    if (basis_.sparse_) return compare_sparse(top, tile);
    const ConstMatrixView rows = basis_.dense_.view().row_range(top, top + tile.rows);
    const ConstMatrixView queries{values_.data(), rows.columns, tile.columns, kTileColumns};
    if (type_ == Kernel::rbf) return GENSVM_PCP_DISPATCH(compare<Kernel::rbf>)(rows, queries, tile);
    if (type_ == Kernel::laplacian)
      return GENSVM_PCP_DISPATCH(compare<Kernel::laplacian>)(rows, queries, tile);
    GENSVM_PCP_DISPATCH(compare<Kernel::poly>)(rows, queries, tile);
  }

 private:
  static constexpr int32_t kAbsent = -1;

  double* slot(size_t column) {
    if (slot_of_[column] == kAbsent) {
      slot_of_[column] = static_cast<int32_t>(present_.size());
      present_.push_back(column);
      values_.resize(values_.size() + kTileColumns);
    }
    return values_.data() + static_cast<size_t>(slot_of_[column]) * kTileColumns;
  }

  void load_sparse(RowList queries) {
    for (const size_t column : present_) slot_of_[column] = kAbsent;
    present_.clear();
    values_.clear();
    for (size_t q = 0; q < queries.count; ++q) {
      for (const size_t column : basis_.centred_) slot(column)[q] = basis_.scaled_entry(column, 0);

      const Entries row = x_.entries(queries[q]);
      double term = 0;
      for (size_t e = 0; e < row.count; ++e) {
        const size_t column = row.column(e);
        const double value = slot(column)[q] = basis_.scaled_entry(column, row.values[e]);
        if (basis_.centres_[column] == 0) term += basis_.own_term(column, value);
      }
      for (const size_t column : basis_.centred_) term += basis_.own_term(column, slot(column)[q]);
      terms_[q] = term;
    }
  }

  void compare_sparse(size_t top, MatrixView tile) const {
    for (size_t i = 0; i < tile.rows; ++i) {
      const Entries row = basis_.sparse_->entries(top + i);
      double products[kTileColumns] = {};
      for (size_t e = 0; e < row.count; ++e) {
        const int32_t place = slot_of_[row.columns[e]];
        if (place == kAbsent) continue;
        const double* queries = values_.data() + static_cast<size_t>(place) * kTileColumns;
        const double value = row.values[e];
        if (type_ == Kernel::laplacian) {
          // Half of what the two sizes, which are in the terms, overstate their difference by.
          for (size_t q = 0; q < kTileColumns; ++q) {
            products[q] +=
                std::max(0.0, std::min(std::abs(value), value < 0 ? -queries[q] : queries[q]));
          }
        } else {
          for (size_t q = 0; q < kTileColumns; ++q) products[q] += value * queries[q];
        }
      }
      const double own_term = basis_.sparse_terms_[top + i], constant = basis_.offsets_squared_;
      for (size_t q = 0; q < tile.columns; ++q) {
        const double terms = terms_[q] + own_term;
        tile(i, q) = basis_.spec_.is_of_distance() ? std::max(0.0, terms - 2 * products[q])
                                                   : products[q] - terms + constant;
      }
    }
  }

  const KernelBasis& basis_;
  const Rows& x_;
  const Kernel type_;
  Vector values_, scratch_;
  std::vector<int32_t> slot_of_;
  std::vector<size_t> present_;
  double terms_[kTileColumns] = {};
};

KernelBasis::KernelBasis(const Rows& x, RowList rows, const Scaling& scaling,
                         const KernelSpec& spec)
    : size_(rows.count), scaling_(scaling), spec_(spec) {
  if (x.is_sparse()) {
    choose_centres(x, rows);
    store_sparse(x, rows);
    return;
  }
  for (size_t f = 0; f < x.columns(); ++f) {
    if (scaling.factors[f] != 0) used_.push_back(f);
  }
  if (used_.empty()) used_.push_back(0);
  dense_ = Matrix(size_, used_.size());
  Vector scratch;
  for (size_t i = 0; i < size_; ++i) write_dense(x.entries(rows[i]), dense_.row(i), 1, scratch);
}

void KernelBasis::write_dense(const Entries& row, double* to, size_t stride,
                              Vector& scratch) const {
  const auto& [offsets, factors] = scaling_;
  if (used_.size() == factors.size()) return write_scaled(row, offsets, factors, to, stride);
  scratch.resize(factors.size());
  write_scaled(row, offsets, factors, scratch.data());
  for (size_t j = 0; j < used_.size(); ++j) to[j * stride] = scratch[used_[j]];
}

// An entry's own part of a distance, or its product with the offset.
double KernelBasis::own_term(size_t column, double value) const {
  if (spec_.type == Kernel::laplacian) return std::abs(value);
  return value * (spec_.type == Kernel::rbf ? value : scaled_offsets_[column]);
}

// Centring a column fills it, so only those are centred that are full, and far from zero.
void KernelBasis::choose_centres(const Rows& x, RowList rows) {
  centres_.assign(x.columns(), 0);
  if (!spec_.centres_far_columns || spec_.type == Kernel::laplacian) return;
  std::vector<size_t> far_rows(x.columns());
  for (size_t i = 0; i < size_; ++i) {
    const Entries row = x.entries(rows[i]);
    for (size_t e = 0; e < row.count; ++e) {
      const size_t f = row.column(e);
      const double size = row.values[e] * scaling_.factors[f];
      if (spec_.gamma * size * size < kFarFromOrigin || ++far_rows[f] < size_) continue;
      // Only rbf is blind to where the origin lies.
      centres_[f] = spec_.type == Kernel::rbf ? row.values[e] : scaling_.offsets[f];
      if (centres_[f] != 0) centred_.push_back(f);
    }
  }
}

void KernelBasis::store_sparse(const Rows& x, RowList rows) {
  for (size_t f = 0; f < x.columns(); ++f) {
    scaled_offsets_.push_back(scaled_entry(f, scaling_.offsets[f]));
  }
  offsets_squared_ = linalg::dot(scaled_offsets_.data(), scaled_offsets_.data(), x.columns());
  SparseBuilder builder(size_, count_entries(x, rows));
  for (size_t i = 0; i < size_; ++i) {
    const Entries row = x.entries(rows[i]);

    double term = 0;
    for (size_t e = 0; e < row.count; ++e) {
      const double value = scaled_entry(row.column(e), row.values[e]);
      if (scaling_.factors[row.column(e)] != 0) builder.add(row.column(e), value);
      term += own_term(row.column(e), value);
    }
    builder.end_row();
    sparse_terms_.push_back(term);
  }
  sparse_.emplace(builder.finish(x.columns()));
}

double KernelBasis::scaled_entry(size_t column, double value) const {
  return (value - centres_[column]) * scaling_.factors[column];
}

bool KernelBasis::is_semidefinite() const {
  if (spec_.type != Kernel::poly) return spec_.is_of_distance();
  return spec_.coef >= 0 && spec_.degree == std::floor(spec_.degree);
}

Matrix KernelBasis::values(const Rows& x, RowList queries, Context& context) const {
  Matrix values = Matrix::with_padding(size_, queries.count);
  for_each_tile(x, queries, Part::whole, context, [&](const Tile& tile) {
    copy(tile.values,
         values.view().row_range(tile.top, size_).column_range(tile.left, queries.count));
  });
  return values;
}

void KernelBasis::for_each_tile(const Rows& x, RowList queries, Part part, Context& context,
                                FunctionRef<void(const Tile&)> visit) const {
  const double entries = sparse_ ? 2 * sparse_->entries_per_row() : dense_.columns();
  const Blocks blocks(queries.count, static_cast<double>(size_) * (2 * entries + 40), 128,
                      kTileColumns);
  context.parallel_for(blocks.count(), [&](size_t turn) {
    // In the upper part the last blocks are the longest.
    const size_t block = blocks.count() - 1 - turn;
    Panel panel(*this, x);
    alignas(64) double storage[kTileRows * kTileColumns] = {};
    for (size_t left = blocks.begin(block); left < blocks.end(block); left += kTileColumns) {
      const size_t right = std::min(left + kTileColumns, queries.count);
      const size_t bottom = part == Part::upper ? right : size_;
      panel.load(queries.slice(left, right));
      for (size_t top = 0; top < bottom; top += kTileRows) {
        // A visit may be the first touch of its rows' pages, which makes one strip slow.
        context.check_stop();
        const MatrixView tile{storage, std::min(kTileRows, bottom - top), right - left,
                              kTileColumns};
        panel.compare(top, tile);
        apply_kernel(tile);
        visit({top, left, tile});
      }
    }
  });
}

Vector KernelBasis::diagonal(const Rows& x, RowList rows) const {
  Vector diagonal(padded(size_));
  Panel panel(*this, x);
  alignas(64) double storage[kTileColumns * kTileColumns] = {};
  for (size_t first = 0; first < size_; first += kTileColumns) {
    const size_t count = std::min(kTileColumns, size_ - first);
    const MatrixView tile{storage, count, count, kTileColumns};
    panel.load(rows.slice(first, first + count));
    panel.compare(first, tile);
    for (size_t i = 0; i < count; ++i) diagonal[first + i] = tile(i, i);
  }
  apply_kernel({diagonal.data(), 1, size_, diagonal.size()});
  return diagonal;
}

void KernelBasis::apply_kernel(MatrixView values) const {
  if (spec_.is_of_distance()) return GENSVM_PCP_DISPATCH(decay)(spec_.gamma, values);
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
