// The loops of KernelBasis, a vector of queries at a time.

// Distances are summed from differences, which stay exact for near rows of large features.
template <bool Distance>
void compare(ConstMatrixView basis, ConstMatrixView transposed_queries, MatrixView values) {
  constexpr size_t kRows = 8;
  for (size_t top = 0; top < basis.rows; top += kRows) {
    const double* row[kRows];
    for (size_t i = 0; i < kRows; ++i) row[i] = basis.row(std::min(top + i, basis.rows - 1));
    for (size_t q = 0; q < values.columns; q += kLanes) {
      Vec sums[kRows] = {};
      for (size_t f = 0; f < basis.columns; ++f) {
        const Vec queries = load(transposed_queries.row(f) + q);
        GENSVM_PCP_UNROLL
        for (size_t i = 0; i < kRows; ++i) {
          const Vec difference = queries - row[i][f];
          sums[i] += Distance ? difference * difference : queries * row[i][f];
        }
      }
      GENSVM_PCP_UNROLL
      for (size_t i = 0; i < kRows; ++i) {
        if (top + i < basis.rows) store(values.row(top + i) + q, sums[i]);
      }
    }
  }
}

// Values far below rounding become 0: their products would be subnormal, which is very slow.
void decay(double gamma, MatrixView distances) {
  constexpr double kNegligibleExponent = -60;
  for (size_t i = 0; i < distances.rows; ++i) {
    for (size_t q = 0; q < distances.columns; q += kLanes) {
      const Vec exponent = -gamma * load(distances.row(i) + q);
      store(distances.row(i) + q, exponent > kNegligibleExponent ? vexp(exponent) : Vec{});
    }
  }
}
