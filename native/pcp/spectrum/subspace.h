#pragma once

#include <vector>

#include "linalg/decompositions.h"
#include "pcp/data/layout.h"

namespace gensvm_pcp::pcp {

// Follows the leading singular vectors of a packed matrix that changes a little at a time, by one
// step of subspace iteration for each change. With two long sides and a low rank, that costs a
// fraction of the Gram matrix. Its values are slightly low, and it may miss one near its last.
class Subspace {
 public:
  // How many vectors to follow for this rank. 0 if that would save too little.
  // `spare` are those beyond the rank, which let the last ones that count converge.
  static size_t size_for(const Layout& layout, size_t rank, size_t spare = 12);

  Subspace(const Layout& layout, Context& context) : layout_(layout), context_(context) {}

  // Starts from these orthonormal rows, as many as size_for gave.
  void start(ConstMatrixView vectors);
  // False, with nothing of use left, if the vectors have become dependent.
  bool follow(const double* matrix);

  // Largest first, and one in each row.
  const Vector& values() const { return values_; }
  ConstMatrixView vectors() const { return vectors_; }

 private:
  void multiply_by_gram(const double* matrix);
  bool find_pairs(ConstMatrixView basis, ConstMatrixView image, MatrixView result);

  const Layout& layout_;
  Context& context_;
  Vector values_;
  Matrix vectors_, sketch_, square_;
  // For each chunk.
  std::vector<Matrix> coordinates_, images_;
  linalg::SymmetricEigen eigen_;
};

}  // namespace gensvm_pcp::pcp
