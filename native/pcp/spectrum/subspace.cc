#include "pcp/spectrum/subspace.h"

#include <cmath>

#include "linalg/blas.h"
#include "linalg/level1.h"
#include "linalg/spectral/panel_products.h"

namespace gensvm_pcp::pcp {
namespace {

using linalg::Transpose;

// The short side must be this many times as long as the vectors are many.
constexpr size_t kLeastSaving = 6;
// Below this share of the largest, an eigenvalue has too few digits to divide by.
constexpr double kLeastShare = 1e-12;

}  // namespace

size_t Subspace::size_for(const Layout& layout, size_t rank, size_t spare) {
  constexpr size_t kGroup = linalg::kGramRowGroup;
  const size_t size = (rank + spare + kGroup - 1) / kGroup * kGroup;
  return size * kLeastSaving <= layout.short_side() ? size : 0;
}

void Subspace::start(ConstMatrixView vectors) {
  const size_t size = vectors.rows, side = layout_.short_side();
  if (size != vectors_.rows()) {
    values_.resize(size);
    vectors_ = sketch_ = Matrix(size, side);
    square_ = Matrix(size, size);
    coordinates_.assign(layout_.chunks().count(), Matrix(size, layout_.panel_width()));
    images_.assign(layout_.chunks().count(), Matrix::with_padding(size, side));
  }
  copy(vectors, vectors_);
}

// With V the vectors and G the Gram matrix, the sketch (V·G·Vᵀ)^(−1/2) · V·G is the matrix as seen
// from the subspace of its long side that V leads to. The new pairs are those of the sketch.
bool Subspace::follow(const double* matrix) {
  multiply_by_gram(matrix);
  return find_pairs(vectors_, images_[0], sketch_) && find_pairs(sketch_, sketch_, vectors_);
}

void Subspace::multiply_by_gram(const double* matrix) {
  layout_.sum_panels(context_, [&](size_t index, size_t chunk) {
    context_.check_stop();
    const ConstMatrixView panel = layout_.panel(matrix, index);
    if (index == layout_.chunks().begin(chunk)) images_[chunk].fill(0);
    linalg::combine_rows(vectors_, panel, coordinates_[chunk]);
    linalg::add_cross_products(coordinates_[chunk], panel, images_[chunk]);
    return NoSums{};
  });
  for (size_t chunk = 1; chunk < images_.size(); ++chunk) {
    linalg::add_scaled(1, images_[chunk].data(), images_[0].data(), images_[0].size());
  }
}

// With basis · imageᵀ = Wᵀ·diag(values²)·W, sets result = diag(values)⁻¹ · W · image.
bool Subspace::find_pairs(ConstMatrixView basis, ConstMatrixView image, MatrixView result) {
  linalg::multiply(basis, Transpose::no, image, Transpose::yes, square_);
  eigen_.compute(square_);
  if (!(eigen_.values().back() > kLeastShare * eigen_.values().front())) return false;
  Matrix& rotation = eigen_.vectors();
  for (size_t k = 0; k < values_.size(); ++k) {
    values_[k] = std::sqrt(eigen_.values()[k]);
    for (size_t i = 0; i < values_.size(); ++i) rotation(k, i) /= values_[k];
  }
  linalg::multiply(rotation, Transpose::no, image, Transpose::no, result);
  return true;
}

}  // namespace gensvm_pcp::pcp
