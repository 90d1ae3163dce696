#include "linalg/decompositions.h"

#include <cmath>

#include "linalg/library/fortran.h"

namespace gensvm_pcp::linalg {
namespace {

enum class Part { whole, lower_triangle };

void reshape(Matrix& matrix, size_t rows, size_t columns) {
  if (matrix.rows() != rows || matrix.columns() != columns) matrix = Matrix(rows, columns);
}

void copy_finite(ConstMatrixView from, Part part, Matrix& to) {
  reshape(to, from.rows, from.columns);
  bool finite = true;
  for (size_t i = 0; i < from.rows; ++i) {
    const size_t length = part == Part::whole ? from.columns : i + 1;
    for (size_t j = 0; j < length; ++j) {
      to(i, j) = from(i, j);
      finite &= std::isfinite(from(i, j));
    }
  }
  if (!finite) throw NumericError("the values overflowed; rescale the data");
}

// Asks a LAPACK routine how much workspace it wants, then runs it. True if it converged.
template <typename Routine>
bool run_with_workspace(Vector& work, const Routine& routine) {
  double wanted = 0;
  if (routine(&wanted, -1) != 0) return false;
  const int size = to_index(static_cast<size_t>(wanted));
  if (work.size() < static_cast<size_t>(size)) work.resize(size);
  return routine(work.data(), size) == 0;
}

}  // namespace

void SymmetricEigen::compute(ConstMatrixView a) {
  const size_t order = a.rows;
  values_.resize(order);
  copy_finite(a, Part::lower_triangle, vectors_);
  if (order == 0) return;
  if (!run(true)) {
    copy_finite(a, Part::lower_triangle, vectors_);
    if (!run(false)) throw NumericError("the eigendecomposition did not converge");
  }
  std::reverse(values_.begin(), values_.end());
  for (size_t i = 0; i < order / 2; ++i) {
    std::swap_ranges(vectors_.row(i), vectors_.row(i) + order, vectors_.row(order - 1 - i));
  }
}

bool SymmetricEigen::run(bool divide_and_conquer) {
  return divide_and_conquer ? run_divide_and_conquer() : run_qr_iteration();
}

bool SymmetricEigen::run_divide_and_conquer() {
  // LAPACK works out its workspace in 32 bits, which must not wrap.
  to_index(2 * values_.size() * (values_.size() + 3) + 1);
  const int order = to_index(values_.size()), integer_size = 3 + 5 * order;
  integer_work_.resize(integer_size);
  return run_with_workspace(work_, [&](double* work, int size) {
    int info = 0;
    dsyevd_("V", "U", &order, vectors_.data(), &order, values_.data(), work, &size,
            integer_work_.data(), &integer_size, &info, 1, 1);
    return info;
  });
}

bool SymmetricEigen::run_qr_iteration() {
  const int order = to_index(values_.size());
  return run_with_workspace(work_, [&](double* work, int size) {
    int info = 0;
    dsyev_("V", "U", &order, vectors_.data(), &order, values_.data(), work, &size, &info, 1, 1);
    return info;
  });
}

void ThinSvd::compute(ConstMatrixView a) {
  const size_t count = std::min(a.rows, a.columns);
  to_index(count * (4 * count + 7));
  values_.resize(count);
  reshape(left_, a.rows, count);
  reshape(right_, count, a.columns);
  integer_work_.resize(8 * count);
  for (const bool divide_and_conquer : {true, false}) {
    copy_finite(a, Part::whole, input_);
    if (count == 0 || run(divide_and_conquer)) return;
  }
  throw NumericError("the singular value decomposition did not converge");
}

// Fortran sees the transpose, so its U is our right factor.
bool ThinSvd::run(bool divide_and_conquer) {
  const int m = to_index(input_.columns()), n = to_index(input_.rows());
  const int count = to_index(values_.size());
  return run_with_workspace(work_, [&](double* work, int size) {
    int info = 0;
    if (divide_and_conquer) {
      dgesdd_("S", &m, &n, input_.data(), &m, values_.data(), right_.data(), &m, left_.data(),
              &count, work, &size, integer_work_.data(), &info, 1);
    } else {
      dgesvd_("S", "S", &m, &n, input_.data(), &m, values_.data(), right_.data(), &m, left_.data(),
              &count, work, &size, &info, 1, 1);
    }
    return info;
  });
}

}  // namespace gensvm_pcp::linalg
