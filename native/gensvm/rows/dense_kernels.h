// Register-blocked products for DenseRows. A tile's size is a template argument, so that its sums
// stay in registers; each tile function first shrinks itself to what is left of the matrix.
// `z` starts at the list's first row.

constexpr size_t vectors_in(size_t columns) { return (columns + kLanes - 1) / kLanes; }

// One vector of rows times `Outputs` coefficient rows.
template <size_t Outputs>
void multiply_tiles(ConstMatrixView z, RowList rows, ConstMatrixView coefficients,
                    MatrixView values) {
  if constexpr (Outputs > 1) {
    if (coefficients.rows < Outputs)
      return multiply_tiles<Outputs - 1>(z, rows, coefficients, values);
  }
  for (size_t first = 0; first < rows.count; first += kLanes) {
    const size_t count = std::min(kLanes, rows.count - first);
    const double* row[kLanes];
    bool consecutive = count == kLanes;
    GENSVM_PCP_UNROLL
    for (size_t i = 0; i < kLanes; ++i) {
      const size_t index = rows.column(first + std::min(i, count - 1));
      row[i] = z.row(index);
      consecutive &= index == rows.column(first) + i;
    }
    Vec sums[Outputs][kLanes] = {};
    size_t f = 0;
    do {
      GENSVM_PCP_UNROLL
      for (size_t i = 0; i < kLanes; ++i) {
        const Vec entries = load(row[i] + f);
        GENSVM_PCP_UNROLL
        for (size_t k = 0; k < Outputs; ++k) sums[k][i] += entries * load(coefficients.row(k) + f);
      }
      f += kLanes;
    } while (f < z.columns);
    GENSVM_PCP_UNROLL
    for (size_t k = 0; k < Outputs; ++k) {
      const Vec products = sum_each(sums[k]);
      if (consecutive) {
        store(values.row(k) + rows.column(first), products);
      } else {
        for (size_t i = 0; i < count; ++i) values(k, rows.column(first + i)) = products[i];
      }
    }
  }
}

void multiply(ConstMatrixView z, RowList rows, ConstMatrixView coefficients, MatrixView values) {
  constexpr size_t kOutputs = 3;
  for (size_t k = 0; k < coefficients.rows; k += kOutputs) {
    multiply_tiles<kOutputs>(z, rows, coefficients.row_range(k, coefficients.rows),
                             values.row_range(k, coefficients.rows));
  }
}

// The most outputs of a tile whose sums run along memory.
constexpr size_t kMostOutputs = kMostSums / (kLanes == 8 ? 4 : 2);

// Few outputs need many vectors to hide the latency of their sums, and each takes a register.
constexpr size_t vectors_for(size_t outputs) {
  return std::min(kLanes == 8 ? 5 : (kMostSums + 3) / (outputs + 1), size_t{5});
}

// The size of the next of as few, and as equal, tiles as cover these outputs.
constexpr size_t next_outputs(size_t left) {
  const size_t tiles = (left + kMostOutputs - 1) / kMostOutputs;
  return (left + tiles - 1) / tiles;
}

template <size_t Outputs>
void multiply_columns_tiles(ConstMatrixView columns, ConstMatrixView coefficients,
                            MatrixView values) {
  if constexpr (Outputs > 1) {
    if (coefficients.rows < Outputs)
      return multiply_columns_tiles<Outputs - 1>(columns, coefficients, values);
  }
  constexpr size_t kVectors = std::min<size_t>(2, kPadding / kLanes);
  for (size_t i = 0; i < columns.columns; i += kVectors * kLanes) {
    Vec sums[Outputs][kVectors] = {};
    size_t f = 0;
    do {
      GENSVM_PCP_UNROLL
      for (size_t k = 0; k < Outputs; ++k) {
        GENSVM_PCP_UNROLL
        for (size_t v = 0; v < kVectors; ++v) {
          sums[k][v] += coefficients(k, f) * load(columns.row(f) + i + v * kLanes);
        }
      }
    } while (++f < columns.rows);
    GENSVM_PCP_UNROLL
    for (size_t k = 0; k < Outputs; ++k) {
      GENSVM_PCP_UNROLL
      for (size_t v = 0; v < kVectors; ++v) store(values.row(k) + i + v * kLanes, sums[k][v]);
    }
  }
}

// values = coefficients · columns, which needs no sum across a register.
void multiply_columns(ConstMatrixView columns, ConstMatrixView coefficients, MatrixView values) {
  for (size_t k = 0, end; k < coefficients.rows; k = end) {
    end = k + next_outputs(coefficients.rows - k);
    multiply_columns_tiles<kMostOutputs>(columns, coefficients.row_range(k, end),
                                         values.row_range(k, end));
  }
}

template <bool Squared, size_t Outputs, size_t Vectors>
void add_transposed_tile(ConstMatrixView z, RowList rows, ConstMatrixView values, MatrixView sums) {
  if constexpr (Vectors > 1) {
    if (vectors_in(z.columns) < Vectors) {
      return add_transposed_tile<Squared, Outputs, Vectors - 1>(z, rows, values, sums);
    }
  }
  Vec tile[Outputs][Vectors] = {};
  for (size_t position = 0; position < rows.count; ++position) {
    const size_t i = rows.column(position);
    Vec entries[Vectors];
    GENSVM_PCP_UNROLL
    for (size_t v = 0; v < Vectors; ++v) {
      entries[v] = load(z.row(i) + v * kLanes);
      if constexpr (Squared) entries[v] *= entries[v];
    }
    GENSVM_PCP_UNROLL
    for (size_t k = 0; k < Outputs; ++k) {
      GENSVM_PCP_UNROLL
      for (size_t v = 0; v < Vectors; ++v) tile[k][v] += values(k, i) * entries[v];
    }
  }
  GENSVM_PCP_UNROLL
  for (size_t k = 0; k < Outputs; ++k) {
    GENSVM_PCP_UNROLL
    for (size_t v = 0; v < Vectors; ++v) {
      store(sums.row(k) + v * kLanes, load(sums.row(k) + v * kLanes) + tile[k][v]);
    }
  }
}

template <bool Squared, size_t Outputs>
void add_transposed_tiles(ConstMatrixView z, RowList rows, ConstMatrixView values,
                          MatrixView sums) {
  if constexpr (Outputs > 1) {
    if (sums.rows < Outputs)
      return add_transposed_tiles<Squared, Outputs - 1>(z, rows, values, sums);
  }
  constexpr size_t kVectors = vectors_for(Outputs);
  for (size_t f = 0; f < z.columns; f += kVectors * kLanes) {
    add_transposed_tile<Squared, Outputs, kVectors>(z.column_range(f, z.columns), rows, values,
                                                    sums.column_range(f, z.columns));
  }
}

template <bool Squared>
void add_transposed(ConstMatrixView z, RowList rows, ConstMatrixView values, MatrixView sums) {
  for (size_t k = 0, end; k < sums.rows; k = end) {
    end = k + next_outputs(sums.rows - k);
    add_transposed_tiles<Squared, kMostOutputs>(z, rows, values.row_range(k, end),
                                                sums.row_range(k, end));
  }
}

// The tile of `gram` whose corner is (top, left), cut off at the diagonal.
template <size_t Height, size_t Vectors>
void add_gram_tile(ConstMatrixView z, RowList rows, const double* weights, MatrixView gram,
                   size_t top, size_t left) {
  if constexpr (Height > 1) {
    if (gram.rows - top < Height) {
      return add_gram_tile<Height - 1, Vectors>(z, rows, weights, gram, top, left);
    }
  }
  if constexpr (Vectors > 1) {
    if (vectors_in(top + Height - left) < Vectors) {
      return add_gram_tile<Height, Vectors - 1>(z, rows, weights, gram, top, left);
    }
  }
  Vec tile[Height][Vectors] = {};
  for (size_t position = 0; position < rows.count; ++position) {
    const double *row = z.row(rows.column(position)), weight = weights[rows.column(position)];
    Vec weighted[Vectors];
    GENSVM_PCP_UNROLL
    for (size_t v = 0; v < Vectors; ++v) weighted[v] = weight * load(row + left + v * kLanes);
    GENSVM_PCP_UNROLL
    for (size_t f = 0; f < Height; ++f) {
      GENSVM_PCP_UNROLL
      for (size_t v = 0; v < Vectors; ++v) tile[f][v] += row[top + f] * weighted[v];
    }
  }
  GENSVM_PCP_UNROLL
  for (size_t f = 0; f < Height; ++f) {
    GENSVM_PCP_UNROLL
    for (size_t v = 0; v < Vectors; ++v) {
      double* sums = gram.row(top + f) + left + v * kLanes;
      store(sums, load(sums) + tile[f][v]);
    }
  }
}

void add_gram(ConstMatrixView z, RowList rows, const double* weights, MatrixView gram) {
  constexpr size_t kHeight = std::max<size_t>(4, kLanes),
                   kVectors = std::min<size_t>(3, kMostSums / 4);
  for (size_t top = 0; top < gram.rows; top += kHeight) {
    for (size_t left = 0; left < std::min(top + kHeight, gram.rows); left += kVectors * kLanes) {
      add_gram_tile<kHeight, kVectors>(z, rows, weights, gram, top, left);
    }
  }
}
