#include "apportion/problem.h"

#include <cmath>

namespace gensvm_pcp::apportion {

Data::Data(ConstMatrixView values, ConstMatrixView uncertainties)
    : x(Matrix::with_padding(values.columns, values.rows)), precision(x), units(values.columns) {
  require(values.rows > 0 && values.columns > 0 && uncertainties.rows == values.rows &&
              uncertainties.columns == values.columns,
          "each value must have one uncertainty");
  for (size_t i = 0; i < values.rows; ++i) {
    for (size_t j = 0; j < values.columns; ++j)
      units[j] += std::abs(values(i, j)) / static_cast<double>(values.rows);
  }
  for (double& unit : units) unit = std::isnormal(unit) ? unit : 1;
  for (size_t i = 0; i < values.rows; ++i) {
    for (size_t j = 0; j < values.columns; ++j) {
      x(j, i) = values(i, j) / units[j];
      precision(j, i) = units[j] / uncertainties(i, j);
      require(std::isfinite(x(j, i)) && precision(j, i) >= 0 && precision(j, i) < 1e100,
              "each value must be finite, and each uncertainty above 0");
    }
  }
}

Data::Data(const Data& all, const std::vector<int32_t>& samples)
    : x(Matrix::with_padding(all.species(), samples.size())), precision(x), units(all.units) {
  for (size_t j = 0; j < species(); ++j) {
    for (size_t i = 0; i < samples.size(); ++i) {
      x(j, i) = all.x(j, samples[i]);
      precision(j, i) = all.precision(j, samples[i]);
    }
  }
}

}  // namespace gensvm_pcp::apportion
