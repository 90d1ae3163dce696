// Tiles are as large as the registers allow: 32 with AVX-512, otherwise 16.
constexpr size_t kGramRows = kLanes == 8 ? 4 : 3, kGramColumns = 4;
constexpr size_t kCombinedRows = 4, kCombinedVectors = kLanes == 8 ? 5 : 3;

GENSVM_PCP_INLINE void add_gram_tile(ConstMatrixView panel, size_t top, size_t left,
                                     MatrixView gram) {
  const double *across[kGramRows], *down[kGramColumns];
  GENSVM_PCP_UNROLL
  for (size_t i = 0; i < kGramRows; ++i) across[i] = panel.row(std::min(top + i, panel.rows - 1));
  GENSVM_PCP_UNROLL
  for (size_t j = 0; j < kGramColumns; ++j) down[j] = panel.row(std::min(left + j, panel.rows - 1));

  Vec sums[kGramRows * kGramColumns] = {};
  size_t at = 0;
  do {
    Vec a[kGramRows];
    GENSVM_PCP_UNROLL
    for (size_t i = 0; i < kGramRows; ++i) a[i] = load(across[i] + at);
    GENSVM_PCP_UNROLL
    for (size_t j = 0; j < kGramColumns; ++j) {
      const Vec b = load(down[j] + at);
      GENSVM_PCP_UNROLL
      for (size_t i = 0; i < kGramRows; ++i) sums[i * kGramColumns + j] += a[i] * b;
    }
  } while ((at += kLanes) < panel.columns);

  double tile[kGramRows * kGramColumns];
  GENSVM_PCP_UNROLL
  for (size_t i = 0; i < kGramRows * kGramColumns; i += kLanes) store(tile + i, sum_each(sums + i));
  GENSVM_PCP_UNROLL
  for (size_t i = 0; i < kGramRows; ++i) {
    double* target = &gram(top + i, left);
    GENSVM_PCP_UNROLL
    for (size_t j = 0; j < kGramColumns; ++j) target[j] += tile[i * kGramColumns + j];
  }
}

void add_row_products(ConstMatrixView panel, size_t begin, size_t end, MatrixView gram) {
  // A band of rows stays in the first cache while the rows above it stream past.
  constexpr size_t kBand = 2 * kGramRowGroup;
  for (size_t band = begin; band < end; band += kBand) {
    const size_t band_end = std::min(end, band + kBand);
    for (size_t left = 0; left < band_end; left += kGramColumns) {
      for (size_t top = band; top < band_end; top += kGramRows) {
        if (left < top + kGramRows) add_gram_tile(panel, top, left, gram);
      }
    }
  }
}

template <size_t Rows, size_t Vectors>
GENSVM_PCP_INLINE void combine_tile(ConstMatrixView weights, size_t top, ConstMatrixView panel,
                                    size_t left, MatrixView result) {
  Vec sums[Rows * Vectors] = {};
  for (size_t k = 0; k < panel.rows; ++k) {
    Vec b[Vectors];
    GENSVM_PCP_UNROLL
    for (size_t j = 0; j < Vectors; ++j) b[j] = load(&panel(k, left + j * kLanes));
    GENSVM_PCP_UNROLL
    for (size_t i = 0; i < Rows; ++i) {
      const Vec weight = splat(weights(top + i, k));
      GENSVM_PCP_UNROLL
      for (size_t j = 0; j < Vectors; ++j) sums[i * Vectors + j] += weight * b[j];
    }
  }
  GENSVM_PCP_UNROLL
  for (size_t i = 0; i < Rows; ++i) {
    GENSVM_PCP_UNROLL
    for (size_t j = 0; j < Vectors; ++j) {
      store(&result(top + i, left + j * kLanes), sums[i * Vectors + j]);
    }
  }
}

// Each of these two covers what it can with full tiles, and leaves the rest to a smaller tile.
template <size_t Rows, size_t Vectors>
GENSVM_PCP_INLINE void combine_down(ConstMatrixView weights, size_t top, ConstMatrixView panel,
                                    size_t left, MatrixView result) {
  for (; top + Rows <= result.rows; top += Rows) {
    combine_tile<Rows, Vectors>(weights, top, panel, left, result);
  }
  if constexpr (Rows > 1) combine_down<Rows - 1, Vectors>(weights, top, panel, left, result);
}

template <size_t Vectors>
GENSVM_PCP_INLINE void combine_across(ConstMatrixView weights, ConstMatrixView panel, size_t left,
                                      MatrixView result) {
  for (; left + Vectors * kLanes <= panel.columns; left += Vectors * kLanes) {
    combine_down<kCombinedRows, Vectors>(weights, 0, panel, left, result);
  }
  if constexpr (Vectors > 1) combine_across<Vectors - 1>(weights, panel, left, result);
}

void combine_rows(ConstMatrixView weights, ConstMatrixView panel, MatrixView result) {
  combine_across<kCombinedVectors>(weights, panel, 0, result);
}
