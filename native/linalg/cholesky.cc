#include "linalg/cholesky.h"

#include "linalg/blas.h"
#include "linalg/library/fortran.h"
#include "simd/target.h"

namespace gensvm_pcp::linalg {
namespace {

// Up to this order the factor stays in cache. Beyond it, BLAS updates a panel of rows at a time.
constexpr size_t kCachedOrder = 768, kPanelRows = 96;

#define GENSVM_PCP_KERNELS "linalg/cholesky_kernels.h"
#include "simd/for_each_target.h"

}  // namespace

void Cholesky::resize(size_t order) {
  factor_ = Matrix();
  factor_ = Matrix::with_padding(order, order);
  inverse_diagonal_.assign(padded(order), 0);
}

bool Cholesky::factor(Context& context) {
  const MatrixView u = factor_;
  const size_t order = u.rows, panel_rows = order <= kCachedOrder ? order : kPanelRows;
  for (size_t top = 0; top < order; top += panel_rows) {
    const size_t bottom = std::min(top + panel_rows, order);
    const MatrixView panel = u.row_range(top, bottom).column_range(top, order);
    const ConstMatrixView above = u.row_range(0, top).column_range(top, order);
    if (top > 0) {
      const Blocks blocks(panel.columns, static_cast<double>(top * panel.rows) / 8, 16, 64);
      context.check_stop();
      context.parallel_for(blocks.count(), [&](size_t block) {
        const size_t begin = blocks.begin(block), end = blocks.end(block);
        multiply(above.column_range(0, panel.rows), Transpose::yes, above.column_range(begin, end),
                 Transpose::no, panel.column_range(begin, end), -1, 1);
      });
    }
    if (!GENSVM_PCP_DISPATCH(factor_panel)(panel, inverse_diagonal_.data() + top)) {
      factor_.fill(0);
      return false;
    }
  }
  return true;
}

void Cholesky::solve(double* values) const {
  GENSVM_PCP_DISPATCH(solve)(factor_, inverse_diagonal_.data(), values);
}

PivotedCholesky factor_with_pivots(MatrixView symmetric, double tolerance) {
  const int order = to_index(symmetric.rows), stride = to_stride(symmetric.stride);
  std::vector<int> pivots(symmetric.rows);
  Vector work(2 * symmetric.rows);
  int rank = 0, info = 0;
  dpstrf_("U", &order, symmetric.data, &stride, pivots.data(), &rank, &tolerance, work.data(),
          &info, 1);
  for (int& pivot : pivots) --pivot;
  return {static_cast<size_t>(rank), std::move(pivots)};
}

}  // namespace gensvm_pcp::linalg
