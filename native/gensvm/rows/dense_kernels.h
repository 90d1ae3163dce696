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

template <bool Squared, size_t Outputs, size_t Vectors>
void add_transposed_tile(ConstMatrixView z, RowList rows, ConstMatrixView values, MatrixView sums) {
  if constexpr (Outputs > 1) {
    if (sums.rows < Outputs) {
      return add_transposed_tile<Squared, Outputs - 1, Vectors>(z, rows, values, sums);
    }
  }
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

template <bool Squared>
void add_transposed(ConstMatrixView z, RowList rows, ConstMatrixView values, MatrixView sums) {
  constexpr size_t kOutputs = kLanes == 8 ? 5 : 4, kVectors = kLanes == 8 ? 5 : 3;
  for (size_t f = 0; f < z.columns; f += kVectors * kLanes) {
    for (size_t k = 0; k < sums.rows; k += kOutputs) {
      add_transposed_tile<Squared, kOutputs, kVectors>(
          z.column_range(f, z.columns), rows, values.row_range(k, sums.rows),
          sums.row_range(k, sums.rows).column_range(f, z.columns));
    }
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
    const double* row = z.row(rows.column(position));
    Vec weighted[Vectors];
    GENSVM_PCP_UNROLL
    for (size_t v = 0; v < Vectors; ++v)
      weighted[v] = weights[position] * load(row + left + v * kLanes);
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
  constexpr size_t kVectors = 3;
  for (size_t top = 0; top < gram.rows; top += kLanes) {
    for (size_t left = 0; left <= top; left += kVectors * kLanes) {
      add_gram_tile<kLanes, kVectors>(z, rows, weights, gram, top, left);
    }
  }
}
