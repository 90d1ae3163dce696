// The loops of Cholesky. They work in bands of one vector's height. In the finished factor, the
// diagonal and the rest of its vector to the left are zero, so rows are used in whole vectors.

// Takes the finished rows above `top` out of one tile of the band.
template <size_t Vectors>
void update_tile(MatrixView u, size_t top, size_t height, size_t left) {
  if constexpr (Vectors > 1) {
    if (left + (Vectors - 1) * kLanes >= u.columns)
      return update_tile<Vectors - 1>(u, top, height, left);
  }
  Vec tile[kLanes][Vectors] = {};
  for (size_t k = 0; k < top; ++k) {
    const double* row = u.row(k);
    GENSVM_PCP_UNROLL
    for (size_t i = 0; i < kLanes; ++i) {
      GENSVM_PCP_UNROLL
      for (size_t v = 0; v < Vectors; ++v)
        tile[i][v] += row[top + i] * load(row + left + v * kLanes);
    }
  }
  GENSVM_PCP_UNROLL
  for (size_t i = 0; i < kLanes; ++i) {
    if (i >= height) break;
    GENSVM_PCP_UNROLL
    for (size_t v = 0; v < Vectors; ++v) {
      double* entries = u.row(top + i) + left + v * kLanes;
      store(entries, load(entries) - tile[i][v]);
    }
  }
}

GENSVM_PCP_INLINE Vec lane_numbers() {
  Vec numbers;
  GENSVM_PCP_UNROLL
  for (size_t lane = 0; lane < kLanes; ++lane) numbers[lane] = static_cast<double>(lane);
  return numbers;
}

// Factors the band's diagonal block, in registers.
GENSVM_PCP_INLINE bool factor_corner(MatrixView u, size_t top, size_t height, double* inverses) {
  Vec rows[kLanes];
  GENSVM_PCP_UNROLL
  for (size_t i = 0; i < kLanes; ++i) rows[i] = i < height ? load(u.row(top + i) + top) : Vec{};
  GENSVM_PCP_UNROLL
  for (size_t i = 0; i < kLanes; ++i) {
    if (i >= height) break;
    const double pivot = rows[i][i];
    if (!(pivot > 0 && pivot <= std::numeric_limits<double>::max())) return false;
    // The next pivot waits only for the division, while the square root runs beside it.
    const Vec multipliers = rows[i] * (1 / pivot);
    GENSVM_PCP_UNROLL
    for (size_t below = i + 1; below < kLanes; ++below) rows[below] -= rows[i][below] * multipliers;
    inverses[i] = __builtin_sqrt(pivot) * (1 / pivot);
    const Vec finished = rows[i] * inverses[i];
    store(u.row(top + i) + top, lane_numbers() > static_cast<double>(i) ? finished : Vec{});
  }
  return true;
}

// Finishes one vector of columns to the right of the diagonal block, in a band of full height.
GENSVM_PCP_INLINE void finish_columns(MatrixView u, size_t top, size_t left,
                                      const double* inverses) {
  Vec rows[kLanes];
  GENSVM_PCP_UNROLL
  for (size_t i = 0; i < kLanes; ++i) {
    Vec row = load(u.row(top + i) + left);
    GENSVM_PCP_UNROLL
    for (size_t k = 0; k < i; ++k) row -= u(top + k, top + i) * rows[k];
    rows[i] = row * inverses[i];
    store(u.row(top + i) + left, rows[i]);
  }
}

bool factor_panel(MatrixView u, double* inverse_diagonal) {
  constexpr size_t kVectors = 3;
  for (size_t top = 0; top < u.rows; top += kLanes) {
    const size_t height = std::min(kLanes, u.rows - top);
    for (size_t left = top; left < u.columns && top > 0; left += kVectors * kLanes) {
      update_tile<kVectors>(u, top, height, left);
    }
    if (!factor_corner(u, top, height, inverse_diagonal + top)) return false;
    for (size_t left = top + kLanes; left < u.columns; left += kLanes) {
      finish_columns(u, top, left, inverse_diagonal + top);
    }
  }
  return true;
}

// Uᵀy = b for one band, and its effect on the values after it.
GENSVM_PCP_INLINE void forward_band(ConstMatrixView u, size_t top, const double* inverses,
                                    double* values) {
  Vec band = load(values + top);
  double solved[kLanes] = {};
  GENSVM_PCP_UNROLL
  for (size_t i = 0; i < kLanes; ++i) {
    if (top + i >= u.rows) break;
    solved[i] = band[i] * inverses[top + i];
    band -= solved[i] * load(u.row(top + i) + top);
  }
  store(values + top, band * load(inverses + top));
  for (size_t left = top + kLanes; left < u.columns; left += kLanes) {
    Vec later = load(values + left);
    GENSVM_PCP_UNROLL
    for (size_t i = 0; i < kLanes; ++i) later -= solved[i] * load(u.row(top + i) + left);
    store(values + left, later);
  }
}

// Ux = y for one band, given the values after it.
GENSVM_PCP_INLINE void backward_band(ConstMatrixView u, size_t top, const double* inverses,
                                     double* values) {
  Vec sums[kLanes] = {};
  for (size_t left = top + kLanes; left < u.columns; left += kLanes) {
    GENSVM_PCP_UNROLL
    for (size_t i = 0; i < kLanes; ++i)
      sums[i] += load(u.row(top + i) + left) * load(values + left);
  }
  const Vec band = load(values + top) - sum_each(sums);
  double solved[kLanes] = {};
  GENSVM_PCP_UNROLL
  for (size_t from_end = 0; from_end < kLanes; ++from_end) {
    const size_t i = kLanes - 1 - from_end;
    if (top + i >= u.rows) continue;
    double rest = band[i];
    GENSVM_PCP_UNROLL
    for (size_t k = kLanes - 1; k > i; --k) rest -= u(top + i, top + k) * solved[k];
    values[top + i] = solved[i] = rest * inverses[top + i];
  }
}

void solve(ConstMatrixView u, const double* inverse_diagonal, double* values) {
  size_t top = 0;
  for (; top < u.rows; top += kLanes) forward_band(u, top, inverse_diagonal, values);
  while (top > 0) backward_band(u, top -= kLanes, inverse_diagonal, values);
}
