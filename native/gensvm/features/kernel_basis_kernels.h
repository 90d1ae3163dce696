// The loops of KernelBasis, a vector of queries at a time.

// Writes whole groups of rows and vectors, for which a tile has room.
// Distances are summed from differences, which stay exact for near rows of large features.
template <Kernel Type>
void compare(ConstMatrixView basis, ConstMatrixView transposed_queries, MatrixView values) {
  constexpr size_t kRows = 4, kVectors = 2;
  for (size_t q = 0; q < values.columns; q += kVectors * kLanes) {
    for (size_t top = 0; top < basis.rows; top += kRows) {
      const double* row[kRows];
      GENSVM_PCP_UNROLL
      for (size_t i = 0; i < kRows; ++i) row[i] = basis.row(std::min(top + i, basis.rows - 1));
      Vec sums[kRows][kVectors] = {};
      size_t f = 0;
      do {
        GENSVM_PCP_UNROLL
        for (size_t v = 0; v < kVectors; ++v) {
          const Vec queries = load(transposed_queries.row(f) + q + v * kLanes);
          GENSVM_PCP_UNROLL
          for (size_t i = 0; i < kRows; ++i) {
            const Vec difference = queries - row[i][f];
            if constexpr (Type == Kernel::laplacian) {
              sums[i][v] += vabs(difference);
            } else {
              sums[i][v] += Type == Kernel::rbf ? difference * difference : queries * row[i][f];
            }
          }
        }
      } while (++f < basis.columns);
      GENSVM_PCP_UNROLL
      for (size_t i = 0; i < kRows; ++i) {
        GENSVM_PCP_UNROLL
        for (size_t v = 0; v < kVectors; ++v)
          store(values.row(top + i) + q + v * kLanes, sums[i][v]);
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
