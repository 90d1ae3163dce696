#pragma once

#include "linalg/decompositions.h"

namespace gensvm_pcp::linalg {

// The singular values and left vectors of a wide matrix that arrives a few columns at a time. It
// keeps only a triangular factor, and unlike a Gram matrix loses nothing of the small values.
class StreamedSvd {
 public:
  void start(size_t rows);
  void add_columns(ConstMatrixView columns);
  void finish();

  // Largest first.
  const Vector& values() const { return svd_.values(); }
  // One in each row.
  ConstMatrixView vectors() { return svd_.right(); }

 private:
  Matrix triangle_;
  Vector columns_, work_;
  ThinSvd svd_;
};

}  // namespace gensvm_pcp::linalg
