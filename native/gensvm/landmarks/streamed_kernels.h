// Products with one tile of kernel values, which has a row per landmark and a column per query.

// scores(k, q) += Σ_i weights(k, i) · tile(i, q)
void add_scores(ConstMatrixView tile, ConstMatrixView weights, MatrixView scores) {
  for (size_t k = 0; k < weights.rows; ++k) {
    for (size_t q = 0; q < tile.columns; q += kLanes) {
      Vec sums[4] = {};
      size_t i = 0;
      for (; i + 4 <= tile.rows; i += 4) {
        GENSVM_PCP_UNROLL
        for (size_t j = 0; j < 4; ++j) sums[j] += weights(k, i + j) * load(tile.row(i + j) + q);
      }
      for (; i < tile.rows; ++i) sums[0] += weights(k, i) * load(tile.row(i) + q);
      store(scores.row(k) + q,
            load(scores.row(k) + q) + ((sums[0] + sums[1]) + (sums[2] + sums[3])));
    }
  }
}

// sums(k, i) += Σ_q values(k, q) · tile(i, q), for values that are padded with zeros.
void add_sums(ConstMatrixView tile, ConstMatrixView values, MatrixView sums) {
  for (size_t k = 0; k < values.rows; ++k) {
    for (size_t top = 0; top < tile.rows; top += kLanes) {
      Vec products[kLanes] = {};
      for (size_t q = 0; q < tile.columns; q += kLanes) {
        const Vec value = load(values.row(k) + q);
        GENSVM_PCP_UNROLL
        for (size_t i = 0; i < kLanes; ++i) products[i] += value * load(tile.row(top + i) + q);
      }
      const Vec totals = sum_each(products);
      if (top + kLanes <= tile.rows) {
        store(sums.row(k) + top, load(sums.row(k) + top) + totals);
      } else {
        for (size_t i = top; i < tile.rows; ++i) sums(k, i) += totals[i - top];
      }
    }
  }
}
