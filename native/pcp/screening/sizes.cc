#include "pcp/screening/sizes.h"

#include <array>

namespace gensvm_pcp::pcp {
namespace {

template <typename SizeAt>
double ordinary_of(size_t count, const SizeAt& size_at) {
  constexpr size_t kFewest = 3;
  std::array<double, kSampleSize> sample;
  auto end = sample.begin();
  visit_sample(count, [&](size_t at) {
    if ((*end = size_at(at)) > 0) ++end;
  });
  if (end < sample.begin() + kFewest) return 0;
  const auto quantile = [&](double share) {
    const auto at = sample.begin() +
                    static_cast<ptrdiff_t>(share * static_cast<double>(end - sample.begin() - 1));
    std::nth_element(sample.begin(), at, end);
    return *at;
  };
  const double limit = kExtremeRatio * quantile(0.5);
  end = std::remove_if(sample.begin(), end, [=](double size) { return size > limit; });
  return quantile(0.9);
}

}  // namespace

Sizes::Sizes(ConstMatrixView data, ConstMatrixView lod) : data_(data), lod_(lod) {
  const bool is_row = lod.rows == 1 && (lod.columns == 1 || lod.columns == data.columns);
  require(lod.rows * lod.columns == 0 || is_row ||
              (lod.rows == data.rows && lod.columns == data.columns),
          "lod must have one entry, one for each column, or the shape of the matrix");
}

double Sizes::ordinary() const {
  return ordinary_of(data_.rows * data_.columns,
                     [&](size_t at) { return (*this)(at / data_.columns, at % data_.columns); });
}

double Sizes::ordinary_in_row(size_t i) const {
  return ordinary_of(data_.columns, [&](size_t j) { return (*this)(i, j); });
}

double Sizes::ordinary_in_column(size_t j) const {
  return ordinary_of(data_.rows, [&](size_t i) { return (*this)(i, j); });
}

}  // namespace gensvm_pcp::pcp
