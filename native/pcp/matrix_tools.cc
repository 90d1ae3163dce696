#include "pcp/matrix_tools.h"

#include <cmath>

#include "pcp/data/observations.h"
#include "pcp/spectrum/spectrum.h"

namespace gensvm_pcp::pcp {
namespace {

struct Packed {
  Packed(ConstMatrixView matrix, Context& context)
      : layout(matrix.rows, matrix.columns), unit(unit_of(matrix, context)), entries(layout) {
    layout.pack(matrix, 1 / unit, 0, entries.data(), context);
  }

  Layout layout;
  double unit;
  Entries<double> entries;
};

}  // namespace

size_t matrix_rank(ConstMatrixView matrix, double threshold, Context& context) {
  const Packed packed(matrix, context);
  Spectrum spectrum(packed.layout, context);
  spectrum.read(packed.entries.data());
  spectrum.keep_significant(threshold);
  return spectrum.rank();
}

Projection project(ConstMatrixView matrix, size_t rank, Context& context) {
  Packed packed(matrix, context);
  double* entries = packed.entries.data();
  Spectrum spectrum(packed.layout, context);
  spectrum.read(entries);
  spectrum.truncate_exactly(rank);
  Projection result;
  for (size_t i = 0; i < packed.layout.short_side(); ++i) {
    result.singular_values.push_back(spectrum.value(i) * packed.unit);
  }
  if (std::isinf(result.singular_values[0])) {
    throw NumericError("the result overflowed; divide the data by a large number");
  }
  if (rank == 0) return result;
  spectrum.sum_kept_panels([&](size_t offset, const double* panel) {
    std::copy_n(panel, packed.layout.panel_size(), entries + offset);
    return NoSums{};
  });
  result.nearest = Matrix(matrix.rows, matrix.columns);
  packed.layout.unpack(entries, packed.unit, result.nearest, context);
  return result;
}

}  // namespace gensvm_pcp::pcp
