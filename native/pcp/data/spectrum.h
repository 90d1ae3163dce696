#pragma once

#include <vector>

#include "linalg/spectral/leading_eigen.h"
#include "linalg/spectral/streamed_svd.h"
#include "pcp/data/layout.h"

namespace gensvm_pcp::pcp {

// The leading singular values of a packed matrix, their vectors on the short side, and the matrix
// of low rank that they give. Works from the small Gram matrix wherever that is accurate.
class Spectrum {
 public:
  Spectrum(const Layout& layout, Context& context);

  // Keeps the values above `threshold`, each lowered by it.
  void shrink(const double* matrix, double threshold);
  // Keeps the `rank` largest values. The one after them is found too, and is 0 if there is none.
  void truncate(const double* matrix, size_t rank);
  // The same, with every value found to full precision.
  void truncate_exactly(const double* matrix, size_t rank);
  // Keeps the values that are at least `share` of the largest.
  void keep_significant(const double* matrix, double share);
  void keep_nothing() { keep({}, 0); }

  size_t rank() const { return vectors_.rows; }
  // As they are in the matrix, largest first.
  double value(size_t index) const { return values_[index]; }
  // One in each row.
  ConstMatrixView vectors() const { return vectors_; }
  // The Frobenius norm and the sum of the singular values of what is kept.
  double kept_norm() const;
  double kept_sum() const;

  // Calls body(offset, entries) with each panel of what is kept of `matrix`, and adds up the arrays
  // that it returns. The body may overwrite that panel of `matrix`.
  template <typename Body>
  auto sum_kept_panels(const double* matrix, const Body& body) {
    return layout_.sum_chunks(context_, [&](size_t chunk) {
      decltype(body(0, matrix)) total{};
      for (size_t i = layout_.chunks().begin(chunk); i < layout_.chunks().end(chunk); ++i) {
        Layout::add_to(total, body(i * layout_.panel_size(), rebuild_panel(matrix, i, chunk)));
      }
      return total;
    });
  }

 private:
  void form_gram(const double* matrix);
  void take_gram_values(size_t count);
  void decompose_exactly(const double* matrix);
  void keep(ConstMatrixView vectors, double lowered_by);
  const double* rebuild_panel(const double* matrix, size_t panel, size_t chunk);

  const Layout& layout_;
  Context& context_;
  // The Gram matrix is summed in groups of panels, and each group in bands of rows.
  Blocks groups_, bands_;
  std::vector<Matrix> grams_;
  linalg::LeadingEigen eigen_;
  linalg::StreamedSvd exact_;
  Vector values_;
  double lowered_by_ = 0;
  ConstMatrixView vectors_;
  // The vectors as columns, each times the share of its value that is kept.
  Vector weights_;
  Entries<double> scratch_;
};

}  // namespace gensvm_pcp::pcp
