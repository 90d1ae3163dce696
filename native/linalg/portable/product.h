#pragma once

#include <cstddef>

namespace gensvm_pcp::linalg {

// A matrix whose entries lie at any two steps, so that a transpose is one too.
struct Strided {
  const double* data;
  size_t row_step, column_step;

  double operator()(size_t i, size_t j) const { return data[i * row_step + j * column_step]; }
  Strided from(size_t i, size_t j) const {
    return {data + i * row_step + j * column_step, row_step, column_step};
  }
  Strided transposed() const { return {data, column_step, row_step}; }
};

enum class Region { whole, upper, lower };

// The region of a column-major matrix that a product is written to.
struct Destination {
  double* data;
  size_t rows, columns, stride;
  Region region;

  // The rows of column j that lie in the region.
  size_t begin(size_t j) const { return region == Region::lower ? j : 0; }
  size_t end(size_t j) const { return region == Region::upper ? j + 1 : rows; }
};

// c = alpha · a · b + beta · c, where a has `depth` columns. With beta 0, c is not read.
void product(double alpha, Strided a, Strided b, size_t depth, double beta, Destination c);

}  // namespace gensvm_pcp::linalg
