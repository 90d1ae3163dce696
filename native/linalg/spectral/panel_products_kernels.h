#include "simd/fetch_kernels.h"

// Tiles are as large as the registers allow.
constexpr size_t kGramColumns = 4, kGramRows = std::min<size_t>(4, kMostSums / kGramColumns);

// A tile on the diagonal has the same rows on both sides, and needs only its lower half.
template <size_t Rows, bool OnDiagonal = false>
GENSVM_PCP_INLINE void add_gram_tile(ConstMatrixView first, size_t top, ConstMatrixView panel,
                                     size_t left, MatrixView gram) {
  const double *across[Rows], *down[kGramColumns];
  GENSVM_PCP_UNROLL
  for (size_t i = 0; i < Rows; ++i) {
    across[i] = first.row(std::min(top + i, first.rows - 1));
    __builtin_prefetch(&gram(top + i, left + kGramColumns), 1);
  }
  GENSVM_PCP_UNROLL
  for (size_t j = 0; j < kGramColumns; ++j) down[j] = panel.row(std::min(left + j, panel.rows - 1));

  constexpr size_t kSums = (Rows * kGramColumns + kLanes - 1) / kLanes * kLanes;
  Vec sums[kSums] = {};
  size_t at = 0;
  do {
    Vec a[Rows];
    GENSVM_PCP_UNROLL
    for (size_t i = 0; i < Rows; ++i) a[i] = load(across[i] + at);
    GENSVM_PCP_UNROLL
    for (size_t j = 0; j < kGramColumns; ++j) {
      const Vec b = OnDiagonal ? a[j % Rows] : load(down[j] + at);
      GENSVM_PCP_UNROLL
      for (size_t i = OnDiagonal ? j : 0; i < Rows; ++i) sums[i * kGramColumns + j] += a[i] * b;
    }
  } while ((at += kLanes) < panel.columns);

  double tile[kSums];
  GENSVM_PCP_UNROLL
  for (size_t i = 0; i < kSums; i += kLanes) store(tile + i, sum_each(sums + i));
  GENSVM_PCP_UNROLL
  for (size_t i = 0; i < Rows; ++i) {
    double* target = &gram(top + i, left);
    GENSVM_PCP_UNROLL
    for (size_t j = 0; j < kGramColumns; ++j) target[j] += tile[i * kGramColumns + j];
  }
}

void add_row_products(ConstMatrixView panel, size_t begin, size_t end, MatrixView gram) {
  // A band of rows stays in the first cache while the rows above it stream past.
  constexpr size_t kBand = 2 * kGramRowGroup;
  for (size_t band = begin, band_end; band < end; band = band_end) {
    band_end = end - band < kBand + kGramRowGroup ? end : band + kBand;
    for (size_t left = 0; left < band_end; left += kGramColumns) {
      if (left >= band) add_gram_tile<kGramColumns, true>(panel, left, panel, left, gram);
      size_t top = std::max(band, left + kGramColumns);
      // A tile of one row would wait for its own sums, so the last rows go in pairs.
      for (; top + kGramRows <= band_end && top + kGramRows + 1 != band_end; top += kGramRows) {
        add_gram_tile<kGramRows>(panel, top, panel, left, gram);
      }
      for (; top < band_end; top += 2) add_gram_tile<2>(panel, top, panel, left, gram);
    }
  }
}

void add_cross_products(ConstMatrixView few, ConstMatrixView panel, MatrixView products) {
  for (size_t left = 0; left < panel.rows; left += kGramColumns) {
    for (size_t top = 0; top < few.rows; top += kGramRows) {
      add_gram_tile<kGramRows>(few, top, panel, left, products);
    }
  }
}

// A panel of many rows is taken in slabs: the first sets the result, and the others add to it.
struct Slab {
  ConstMatrixView weights, panel;
  MatrixView result;
  bool adds;
};

template <size_t Rows, size_t Vectors, bool Fetches>
GENSVM_PCP_INLINE void combine_tile(const Slab& slab, size_t top, size_t left) {
  Vec sums[Rows * Vectors] = {};
  if (slab.adds) {
    GENSVM_PCP_UNROLL
    for (size_t i = 0; i < Rows * Vectors; ++i) {
      sums[i] = load(&slab.result(top + i / Vectors, left + i % Vectors * kLanes));
    }
  }
  for (size_t k = 0; k < slab.panel.rows; ++k) {
    Vec b[Vectors];
    GENSVM_PCP_UNROLL
    for (size_t j = 0; j < Vectors; ++j) {
      const double* entry = &slab.panel(k, left + j * kLanes);
      if (Fetches && j * kLanes % kPadding == 0)
        fetch_ahead(entry, slab.panel.rows * slab.panel.stride);
      b[j] = load(entry);
    }
    GENSVM_PCP_UNROLL
    for (size_t i = 0; i < Rows; ++i) {
      const Vec weight = splat(slab.weights(top + i, k));
      GENSVM_PCP_UNROLL
      for (size_t j = 0; j < Vectors; ++j) sums[i * Vectors + j] += weight * b[j];
    }
  }
  GENSVM_PCP_UNROLL
  for (size_t i = 0; i < Rows * Vectors; ++i) {
    store(&slab.result(top + i / Vectors, left + i % Vectors * kLanes), sums[i]);
  }
}

// Covers rows `begin` to `end` with tiles, and leaves the last columns to narrower ones.
template <bool Fetches, size_t Rows, size_t Vectors = std::min<size_t>(5, kMostSums / Rows)>
GENSVM_PCP_INLINE void combine_band(const Slab& slab, size_t begin, size_t end, size_t left = 0) {
  for (; left + Vectors * kLanes <= slab.panel.columns; left += Vectors * kLanes) {
    for (size_t top = begin; top < end; top += Rows)
      combine_tile<Rows, Vectors, Fetches>(slab, top, left);
  }
  if constexpr (Vectors > 1) combine_band<Fetches, Rows, Vectors / 2>(slab, begin, end, left);
}

template <bool Fetches>
GENSVM_PCP_INLINE void combine_slab(const Slab& slab) {
  // One or two rows left over join the last four, since a small tile would wait for its own sums.
  const size_t end = slab.result.rows, spare = end % 4;
  const size_t last = end > 4 && (spare == 1 || spare == 2) ? spare + 4 : spare, top = end - last;
  if (top > 0) combine_band<Fetches, 4>(slab, 0, top);
  if (last == 1) combine_band<Fetches, 1>(slab, top, end);
  if (last == 2) combine_band<Fetches, 2>(slab, top, end);
  if (last == 3) combine_band<Fetches, 3, kMostSums / 4>(slab, top, end);
  if (last == 5) combine_band<Fetches, 5>(slab, top, end);
  if (last == 6) combine_band<Fetches, 6>(slab, top, end);
}

void combine_rows(ConstMatrixView weights, ConstMatrixView panel, MatrixView result) {
  constexpr size_t kSlabRows = 32;
  if (panel.rows <= 2 * kSlabRows) return combine_slab<false>({weights, panel, result, false});
  for (size_t first = 0; first < panel.rows; first += kSlabRows) {
    const size_t end = std::min(panel.rows, first + kSlabRows);
    combine_slab<true>(
        {weights.column_range(first, end), panel.row_range(first, end), result, first > 0});
  }
}
