#pragma once

#include "linalg/spectral/leading_eigen.h"
#include "linalg/spectral/streamed_svd.h"
#include "pcp/spectrum/gram.h"
#include "pcp/spectrum/projector.h"
#include "pcp/spectrum/subspace.h"

namespace gensvm_pcp::pcp {

// Singular values, largest first, and their vectors on the short side, one in each row.
struct Components {
  Vector values;
  Matrix vectors;
};

// The leading singular values of a packed matrix, their vectors on the short side, and the matrix
// of low rank that they give. Works from the small Gram matrix wherever that is accurate.
class Spectrum {
 public:
  Spectrum(const Layout& layout, Context& context);

  // Takes the matrix that the calls below are about. It must not change until the next read.
  void read(const double* matrix);
  // The same, after update(panel, chunk) has rewritten each panel. Adds up the arrays that those
  // calls return. They may use what was kept before.
  template <typename Update>
  auto read(const double* matrix, const Update& update) {
    const auto sums = gram_.form(matrix, update);
    begin_with(matrix);
    return sums;
  }

  // The same, for a small change between two calls of shrink, of which the second may then be
  // rough: see Subspace. Another read makes it exact.
  template <typename Update>
  auto skim(const double* matrix, const Update& update) {
    if (!can_follow_) return read(matrix, update);
    matrix_ = matrix;
    is_rough_ = true;
    return layout_.sum_panels(context_, update);
  }
  bool is_rough() const { return is_rough_; }
  // Where the rank has grown since the last read, other values are probably rising unseen.
  bool may_miss_values() const { return rank() > exact_rank_; }

  // Keeps the values above `threshold`, each lowered by it.
  void shrink(double threshold);
  // Keeps the `rank` largest values. The one after them is found too, and is 0 if there is none.
  void truncate(size_t rank);
  // The same, and the next matrix may be skimmed, if its rank is to be the same.
  void truncate_and_follow(size_t rank);
  // The same, with every value found to full precision.
  void truncate_exactly(size_t rank);
  // Keeps the values that are at least `share` of the largest.
  void keep_significant(double share);
  void keep_nothing() { keep({}, 0); }
  // Says that the matrix just read equals the one before within rounding.
  void note_unchanged() { is_decomposed_ = was_decomposed_; }

  size_t rank() const { return projector_.vectors().rows; }
  // As they are in the matrix, largest first.
  double value(size_t index) const { return values_[index]; }
  // The Frobenius norm, the sum of the singular values, and the components of what is kept.
  double kept_norm() const;
  double kept_sum() const;
  Components kept_components() const;

  // A panel of what is kept. It lasts until the next one of that chunk.
  const double* kept_panel(size_t panel, size_t chunk) {
    return projector_.project(matrix_, panel, chunk);
  }
  Projector& projector() { return projector_; }

  // Calls body(offset, entries) with each panel of what is kept, and adds up the arrays that it
  // returns.
  template <typename Body>
  auto sum_kept_panels(const Body& body) {
    return layout_.sum_panels(context_, [&](size_t panel, size_t chunk) {
      return body(panel * layout_.panel_size(), kept_panel(panel, chunk));
    });
  }

 private:
  void begin_with(const double* matrix);
  bool shrink_roughly(double threshold);
  void take_gram_values(size_t count);
  void decompose_exactly();
  void keep(ConstMatrixView vectors, double lowered_by);

  const Layout& layout_;
  Context& context_;
  const double* matrix_ = nullptr;
  Gram gram_;
  linalg::LeadingEigen eigen_;
  linalg::StreamedSvd exact_;
  // Whether exact_ is that of this matrix, and whether it is that of the one before.
  bool is_decomposed_ = false, was_decomposed_ = false;
  Subspace subspace_;
  bool can_follow_ = false, is_rough_ = false;
  size_t exact_rank_ = 0;
  Vector values_;
  double lowered_by_ = 0;
  Projector projector_;
};

}  // namespace gensvm_pcp::pcp
