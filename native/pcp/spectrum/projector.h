#pragma once

#include "pcp/data/layout.h"

namespace gensvm_pcp::pcp {

// Takes panels of a packed matrix to those of a matrix of low rank. A large one is never stored
// whole.
class Projector {
 public:
  explicit Projector(const Layout& layout);

  // Keeps share(k) of the part along row k of `vectors`, which must outlive their use.
  void aim(ConstMatrixView vectors, FunctionRef<double(size_t k)> share);

  ConstMatrixView vectors() const { return vectors_; }
  // The vectors as columns, each times its share.
  ConstMatrixView weights() const {
    return {weights_.data(), layout_.short_side(), vectors_.rows, vectors_.rows};
  }

  // Each chunk has room for one answer of each kind. The projection is weights() · coordinates.
  ConstMatrixView coordinates(ConstMatrixView panel, size_t chunk);
  // A panel of `matrix` must not change between two calls, unless `aim` comes between them too.
  const double* project(const double* matrix, size_t index, size_t chunk);

 private:
  const Layout& layout_;
  ConstMatrixView vectors_;
  Vector weights_;
  // At a high rank, one product with weights · vectors is quicker than one with each.
  bool uses_square_ = false;
  Matrix square_, padded_vectors_;
  Entries<double> scratch_, stored_;
  // For each panel. Threads write to neighbouring ones, so these cannot be bits.
  std::vector<char> is_stored_;
};

}  // namespace gensvm_pcp::pcp
