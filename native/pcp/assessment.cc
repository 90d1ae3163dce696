#include "pcp/assessment.h"

#include <cmath>

#include "linalg/blas.h"

namespace gensvm_pcp::pcp {
namespace {

// An entry of S is zero below the first, or below the second times the data's root mean square.
constexpr double kZero = 1e-4, kRelativeZero = 1e-2;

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
    : whole_(whole),
      hidden_(hidden),
      error_with_sparse_(error_with_sparse),
      context_(context),
      spectrum_(whole.layout(), context) {}

Assessment Assessor::assess(const double* low_rank, const double* sparse) {
  spectrum_.keep_significant(low_rank, kRankThreshold);
  return {hidden_error(low_rank, sparse), spectrum_.rank(), sparsity(sparse)};
}

double Assessor::hidden_error(const double* low_rank, const double* sparse) const {
  const double* value = whole_.bounds().value;
  double errors = 0, values = 0;
  for (const size_t at : hidden_) {
    errors += std::pow(value[at] - low_rank[at] - (error_with_sparse_ ? sparse[at] : 0), 2);
    values += value[at] * value[at];
  }
  return values > 0 ? std::sqrt(errors / values) : std::nan("");
}

double Assessor::sparsity(const double* sparse) const {
  const Layout& layout = whole_.layout();
  const double zero = std::min(kZero / whole_.unit(), kRelativeZero * whole_.root_mean_square());
  const double least = std::max(zero, std::numeric_limits<double>::min());
  const auto [others] = layout.sum_ranges(context_, [&](size_t begin, size_t end) {
    const auto count = std::count_if(sparse + begin, sparse + end,
                                     [=](double entry) { return std::abs(entry) >= least; });
    return std::array{static_cast<double>(count)};
  });
  const double entries = static_cast<double>(layout.rows() * layout.columns());
  return (entries - others) / entries;
}

Patterns Assessor::patterns(ConstMatrixView low_rank) const {
  const size_t rank = spectrum_.rank();
  const bool is_tall = whole_.layout().is_tall();
  Patterns found{Vector(rank), Matrix(low_rank.rows, rank), Matrix(low_rank.columns, rank)};
  if (rank == 0) return found;

  Matrix& short_side = is_tall ? found.loadings : found.scores;
  for (size_t k = 0; k < rank; ++k) {
    found.singular_values[k] = spectrum_.value(k) * whole_.unit();
    if (!std::isnormal(found.singular_values[k])) {
      throw NumericError("the result underflowed; multiply the data by a large number");
    }
    for (size_t i = 0; i < short_side.rows(); ++i) short_side(i, k) = spectrum_.vectors()(k, i);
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
