// A reflection I − v·vᵀ turns the matrix A into A − v·wᵀ − w·vᵀ. That update is put off until the
// next reflection is known, so that one sweep both applies it and multiplies by the next v.

GENSVM_PCP_INLINE Vec positions(size_t first) {
  constexpr double kOffsets[] = {0, 1, 2, 3, 4, 5, 6, 7};
  return load(kOffsets) + static_cast<double>(first);
}

// Updates the leading `size` rows by v and w, and adds their product with `next_v` to `product`.
GENSVM_PCP_INLINE void update_and_multiply(MatrixView a, size_t size, const double* v,
                                           const double* w, const double* next_v, double* product) {
  constexpr size_t kRows = kLanes;
  for (size_t top = 0; top < size; top += kRows) {
    const size_t block = top / kPadding * kPadding;
    Vec dots[kRows] = {}, mirrored{};
    for (size_t at = 0; at < block + kPadding; at += kLanes) {
      if (at == block) mirrored = sum_each(dots);
      const Vec v_part = load(v + at), w_part = load(w + at), next_part = load(next_v + at);
      Vec sum = load(product + at);
      GENSVM_PCP_UNROLL
      for (size_t i = 0; i < kRows; ++i) {
        const Vec entry = load(&a(top + i, at)) - v[top + i] * w_part - w[top + i] * v_part;
        store(&a(top + i, at), entry);
        sum += entry * next_v[top + i];
        dots[i] += entry * next_part;
      }
      store(product + at, sum);
    }
    store(product + top, load(product + top) + mirrored);
  }
}

// Finds the reflection that clears `row` left of its subdiagonal entry, and its w.
void eliminate_row(MatrixView a, size_t row, MatrixView reflectors, const double* w, double* next_w,
                   double& diagonal, double& below) {
  const double* v = reflectors.row(row + 1);
  double* next_v = reflectors.row(row);
  const size_t width = padded(row + 1);
  const double end = static_cast<double>(row);
  diagonal = a(row, row) - 2 * v[row] * w[row];
  below = 0;
  if (row == 0) return;

  Vec squares{};
  for (size_t at = 0; at < width; at += kLanes) {
    Vec entry = load(&a(row, at)) - v[row] * load(w + at) - w[row] * load(v + at);
    entry = positions(at) < end ? entry : Vec{};
    squares += entry * entry;
    store(next_v + at, entry);
  }
  const double last = next_v[row - 1], norm_squared = sum_lanes(squares);
  double scale = 0;
  if (norm_squared > 1e-290) {
    below = -std::copysign(std::sqrt(norm_squared), last);
    scale = 1 / std::sqrt(norm_squared - below * last);
  }
  for (size_t at = 0; at < width; at += kLanes) {
    const Vec entry = load(next_v + at);
    store(next_v + at, positions(at) == end - 1 ? entry - below : entry);
    store(next_w + at, Vec{});
  }

  // Scaling comes after the product, which so need not wait for a root and a division.
  update_and_multiply(a, row, v, w, next_v, next_w);
  Vec overlap{};
  for (size_t at = 0; at < width; at += kLanes) {
    const Vec v_part = load(next_v + at) * scale, w_part = load(next_w + at) * scale;
    store(next_v + at, v_part);
    store(next_w + at, w_part);
    overlap += w_part * v_part;
  }
  const double half_overlap = sum_lanes(overlap) / 2;
  for (size_t at = 0; at < width; at += kLanes) {
    const Vec entry = load(next_w + at) - half_overlap * load(next_v + at);
    store(next_w + at, positions(at) < end ? entry : Vec{});
  }
}

GENSVM_PCP_INLINE Vec off_zero(Vec pivot, double smallest) {
  return vabs(pivot) < smallest ? splat(-smallest) : pivot;
}

// The determinants of the leading blocks of T − x, by their three-term recurrence, with `Orders` −
// 1 of their derivatives. Unlike the pivots they need no division, which would set the pace.
template <size_t Orders>
struct Minors {
  GENSVM_PCP_INLINE void extend(Vec shifted_diagonal, double coupling) {
    const Vec before = last[0];
    GENSVM_PCP_UNROLL
    for (size_t i = 1; i <= Orders; ++i) {
      const size_t order = Orders - i;
      Vec known = coupling * earlier[order];
      if (order > 0) known += last[order - 1];
      earlier[order] = last[order];
      last[order] = shifted_diagonal * last[order] - known;
    }
    sign_changes -= ((Bits)last[0] ^ (Bits)before) < 0;
  }

  // By a power of two, which rounds nothing.
  GENSVM_PCP_INLINE void bring_near_one() {
    constexpr int64_t kExponent = int64_t{0x7ff} << 52, kTwiceBias = int64_t{0x7fe} << 52;
    const Vec size = vabs(last[0]) + vabs(earlier[0]);
    const Vec factor = (Vec)(kTwiceBias - ((Bits)size & kExponent));
    GENSVM_PCP_UNROLL
    for (size_t order = 0; order < Orders; ++order) {
      last[order] *= factor;
      earlier[order] *= factor;
    }
  }

  // Each derivative is divided by the factorial of its order.
  Vec last[Orders], earlier[Orders];
  // One for each eigenvalue below x.
  Bits sign_changes;
};

template <size_t Orders>
GENSVM_PCP_INLINE Minors<Orders> find_minors(const ScaledBands& bands, Vec point) {
  // A step shrinks the minors by at most the least coupling, so this many cannot underflow.
  constexpr size_t kSafeSteps = 6;
  const Vec x = point * bands.factor;
  Minors<Orders> minors{};
  minors.last[0] = splat(1);
  for (size_t first = 0; first < bands.size; first += kSafeSteps) {
    const size_t end = std::min(bands.size, first + kSafeSteps);
    for (size_t i = first; i < end; ++i) minors.extend(bands.diagonal[i] - x, bands.coupling[i]);
    minors.bring_near_one();
  }
  return minors;
}

GENSVM_PCP_INLINE void store_above(double* to, size_t size, Bits sign_changes) {
  const Vec below = (Vec)((Bits)splat(kRoundingShift) + sign_changes) - kRoundingShift;
  store(to, static_cast<double>(size) - below);
}

void count_above(const ScaledBands& bands, const double* points, size_t count, double* above) {
  for (size_t lane = 0; lane < count; lane += kLanes) {
    store_above(above + lane, bands.size, find_minors<1>(bands, load(points + lane)).sign_changes);
  }
}

void probe(const ScaledBands& bands, const double* points, size_t count,
           Tridiagonal::Probe& result) {
  for (size_t lane = 0; lane < count; lane += kLanes) {
    const Minors<3> minors = find_minors<3>(bands, load(points + lane));
    // On a root itself, the determinant is the least number of its sign that keeps the rest finite.
    const Vec least = (Vec)((Bits)splat(1e-60) | ((Bits)minors.last[0] & INT64_MIN));
    const Vec inverse = bands.factor / (minors.last[0] + least), slope = minors.last[1] * inverse;
    store_above(result.above + lane, bands.size, minors.sign_changes);
    store(result.slope + lane, slope);
    store(result.curvature + lane, slope * slope - 2 * bands.factor * minors.last[2] * inverse);
  }
}

// Factors T − x from both ends, and solves outwards from the row where the two meet best. Entry i
// of the vectors goes to z + i·kLanes. Returns their residuals.
GENSVM_PCP_INLINE Vec solve_twisted(const Bands& bands, Vec x, double* down, double* up,
                                    double* z) {
  const size_t size = bands.size;
  const double* below = bands.below;
  Vec from_top{}, from_bottom{};
  for (size_t i = 0, j = size - 1; i < size; ++i, --j) {
    store(down + i * kLanes, from_top);
    store(up + j * kLanes, from_bottom);
    const Vec top_pivot = bands.diagonal[i] - x + below[i] * from_top;
    const Vec bottom_pivot = bands.diagonal[j] - x + below[j + 1] * from_bottom;
    from_top = -below[i + 1] / off_zero(top_pivot, bands.smallest_pivot);
    from_bottom = -below[j] / off_zero(bottom_pivot, bands.smallest_pivot);
  }
  Vec least = splat(std::numeric_limits<double>::infinity()), twist{};
  for (size_t i = 0; i < size; ++i) {
    const Vec misfit = vabs(bands.diagonal[i] - x + below[i] * load(down + i * kLanes) +
                            below[i + 1] * load(up + i * kLanes));
    twist = misfit < least ? splat(static_cast<double>(i)) : twist;
    least = vmin(misfit, least);
  }
  Vec entry{}, squares{};
  for (size_t i = size; i-- > 0;) {
    entry = twist == static_cast<double>(i) ? splat(1) : entry;
    store(z + i * kLanes, entry);
    entry *= load(down + i * kLanes);
  }
  entry = Vec{};
  for (size_t i = 0; i < size; ++i) {
    entry = twist < static_cast<double>(i) ? entry : load(z + i * kLanes);
    store(z + i * kLanes, entry);
    squares += entry * entry;
    entry *= load(up + i * kLanes);
  }
  const Vec scale = 1.0 / vsqrt(squares);
  for (size_t i = 0; i < size; ++i) store(z + i * kLanes, load(z + i * kLanes) * scale);
  return least * scale;
}

GENSVM_PCP_INLINE void undo_reflections(ConstMatrixView reflectors, size_t size, double* z) {
  std::fill(z + size * kLanes, z + padded(size) * kLanes, 0.0);
  for (size_t row = 1; row < size; ++row) {
    const double* v = reflectors.row(row);
    Vec parts[4] = {};
    for (size_t i = 0; i < row; i += 4) {
      GENSVM_PCP_UNROLL
      for (size_t j = 0; j < 4; ++j) parts[j] += v[i + j] * load(z + (i + j) * kLanes);
    }
    const Vec overlap = (parts[0] + parts[1]) + (parts[2] + parts[3]);
    for (size_t i = 0; i < row; ++i) store(z + i * kLanes, load(z + i * kLanes) - v[i] * overlap);
  }
}

double find_vectors(const Bands& bands, ConstMatrixView reflectors, const double* eigenvalues,
                    MatrixView scratch, MatrixView vectors) {
  double worst = 0;
  double* z = scratch.row(2);
  for (size_t first = 0; first < vectors.rows; first += kLanes) {
    const Vec residuals =
        solve_twisted(bands, load(eigenvalues + first), scratch.row(0), scratch.row(1), z);
    undo_reflections(reflectors, bands.size, z);
    for (size_t lane = 0; lane < kLanes && first + lane < vectors.rows; ++lane) {
      for (size_t i = 0; i < bands.size; ++i) vectors(first + lane, i) = z[i * kLanes + lane];
      const double residual = residuals[lane];
      worst = std::isnan(residual) ? HUGE_VAL : std::max(worst, residual);
    }
  }
  return worst;
}
