// One pass over `Width` columns of a column-major matrix, each `rows` long. With `Combine`, it adds
// their combination by `weights` to y. With `Project`, it adds their products with x to `dots`.
template <size_t Width, bool Combine, bool Project>
GENSVM_PCP_INLINE void sweep(const double* a, size_t stride, size_t rows, const double* weights,
                             double* y, const double* x, double* dots) {
  Vec sums[Width] = {}, factors[Width] = {};
  if constexpr (Combine) {
    GENSVM_PCP_UNROLL
    for (size_t j = 0; j < Width; ++j) factors[j] = splat(weights[j]);
  }
  size_t i = 0;
  for (; i + kLanes <= rows; i += kLanes) {
    Vec combined = Combine ? load(y + i) : Vec{};
    const Vec along = Project ? load(x + i) : Vec{};
    GENSVM_PCP_UNROLL
    for (size_t j = 0; j < Width; ++j) {
      const Vec entries = load(a + j * stride + i);
      if constexpr (Combine) combined += factors[j] * entries;
      if constexpr (Project) sums[j] += entries * along;
    }
    if constexpr (Combine) store(y + i, combined);
  }
  GENSVM_PCP_UNROLL
  for (size_t j = 0; j < Width; ++j) {
    if constexpr (Project) dots[j] += sum_lanes(sums[j]);
    for (size_t tail = i; tail < rows; ++tail) {
      if constexpr (Combine) y[tail] += weights[j] * a[j * stride + tail];
      if constexpr (Project) dots[j] += a[j * stride + tail] * x[tail];
    }
  }
}

constexpr size_t kSweepWidth = 4;

// y += a · x, or y += aᵀ · x
template <bool Transposed>
void add_image(const double* a, size_t stride, size_t rows, size_t columns, const double* x,
               double* y) {
  size_t j = 0;
  for (; j + kSweepWidth <= columns; j += kSweepWidth) {
    sweep<kSweepWidth, !Transposed, Transposed>(a + j * stride, stride, rows, x + j, y, x, y + j);
  }
  for (; j < columns; ++j) {
    sweep<1, !Transposed, Transposed>(a + j * stride, stride, rows, x + j, y, x, y + j);
  }
}

// y += a · x, reading one triangle of a symmetric a, once.
void add_symmetric_image(const double* a, size_t stride, size_t order, bool is_upper,
                         const double* x, double* y) {
  for (size_t left = 0; left < order; left += kSweepWidth) {
    const size_t right = std::min(left + kSweepWidth, order);
    const size_t top = is_upper ? 0 : right, rows = is_upper ? left : order - right;
    if (right - left == kSweepWidth) {
      sweep<kSweepWidth, true, true>(a + left * stride + top, stride, rows, x + left, y + top,
                                     x + top, y + left);
    } else {
      for (size_t j = left; j < right; ++j) {
        sweep<1, true, true>(a + j * stride + top, stride, rows, x + j, y + top, x + top, y + j);
      }
    }
    for (size_t j = left; j < right; ++j) {
      for (size_t i = left; i < right; ++i) {
        y[i] += ((i < j) == is_upper ? a[j * stride + i] : a[i * stride + j]) * x[j];
      }
    }
  }
}
