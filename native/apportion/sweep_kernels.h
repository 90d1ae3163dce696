// The loops of Sweep, over one chunk of samples. Every view has a column per sample, up to `width`,
// which is a whole number of kGroup vectors.

constexpr size_t kGroup = kLanes == 8 ? 4 : 2;

// Writes each entry's weight, and that times its residual. Returns Huber's loss.
double weigh(ConstMatrixView x, ConstMatrixView precision, ConstMatrixView g, ConstMatrixView f,
             size_t width, MatrixView weights, MatrixView pulls) {
  Vec loss{};
  for (size_t i = 0; i < width; i += kGroup * kLanes) {
    for (size_t j = 0; j < x.rows; ++j) {
      Vec residuals[kGroup];
      GENSVM_PCP_UNROLL
      for (size_t v = 0; v < kGroup; ++v) residuals[v] = load(x.row(j) + i + v * kLanes);
      for (size_t a = 0; a < g.rows; ++a) {
        GENSVM_PCP_UNROLL
        for (size_t v = 0; v < kGroup; ++v)
          residuals[v] -= f(a, j) * load(g.row(a) + i + v * kLanes);
      }
      Vec sizes[kGroup], largest{};
      GENSVM_PCP_UNROLL
      for (size_t v = 0; v < kGroup; ++v) {
        sizes[v] = vabs(residuals[v] * load(precision.row(j) + i + v * kLanes));
        largest = vmax(largest, sizes[v]);
      }
      // Most groups have no outlier, and need no division.
      const bool has_outlier = nonzero_lanes(vmax(largest - kOutlier, Vec{})) != 0;
      GENSVM_PCP_UNROLL
      for (size_t v = 0; v < kGroup; ++v) {
        const Vec own = load(precision.row(j) + i + v * kLanes),
                  capped = vmin(sizes[v], splat(kOutlier));
        Vec weight = own * own;
        if (has_outlier) weight *= kOutlier / vmax(sizes[v], splat(kOutlier));
        loss += capped * (2.0 * sizes[v] - capped);
        store(weights.row(j) + i + v * kLanes, weight);
        store(pulls.row(j) + i + v * kLanes, weight * residuals[v]);
      }
    }
  }
  return sum_lanes(loss);
}

// sums = factors · values. `sums` has room for a multiple of four rows, and so has `factors`.
void combine(ConstMatrixView factors, ConstMatrixView values, size_t width, MatrixView sums) {
  for (size_t i = 0; i < width; i += kGroup * kLanes) {
    for (size_t top = 0; top < factors.rows; top += 4) {
      Vec tile[4][kGroup] = {};
      for (size_t j = 0; j < values.rows; ++j) {
        GENSVM_PCP_UNROLL
        for (size_t v = 0; v < kGroup; ++v) {
          const Vec value = load(values.row(j) + i + v * kLanes);
          GENSVM_PCP_UNROLL
          for (size_t p = 0; p < 4; ++p) tile[p][v] += factors(top + p, j) * value;
        }
      }
      GENSVM_PCP_UNROLL
      for (size_t p = 0; p < 4; ++p) {
        GENSVM_PCP_UNROLL
        for (size_t v = 0; v < kGroup; ++v) store(sums.row(top + p) + i + v * kLanes, tile[p][v]);
      }
    }
  }
}

// Coordinate descent on each sample's normal equations. `slopes` ends as what the bounds hold back.
void descend(ConstMatrixView curvatures, ConstMatrixView lowest, ConstMatrixView highest,
             size_t width, size_t sweeps, MatrixView inverses, MatrixView slopes, MatrixView g) {
  for (size_t i = 0; i < width; i += kGroup * kLanes) {
    for (size_t sweep = 0; sweep < sweeps; ++sweep) {
      for (size_t a = 0; a < g.rows; ++a) {
        Vec steps[kGroup];
        GENSVM_PCP_UNROLL
        for (size_t v = 0; v < kGroup; ++v) {
          const size_t at = i + v * kLanes;
          if (sweep == 0) {
            const Vec curvature = load(curvatures.row(pair_of(a, a)) + at);
            store(inverses.row(a) + at,
                  curvature > 1e-200 ? 1.0 / vmax(curvature, splat(1e-200)) : Vec{});
          }
          const Vec before = load(g.row(a) + at);
          const Vec after =
              vmin(vmax(before + load(slopes.row(a) + at) * load(inverses.row(a) + at),
                        load(lowest.row(a) + at)),
                   load(highest.row(a) + at));
          store(g.row(a) + at, after);
          steps[v] = after - before;
        }
        for (size_t b = 0; b < g.rows; ++b) {
          const double* curvature = curvatures.row(pair_of(a, b)) + i;
          double* slope = slopes.row(b) + i;
          GENSVM_PCP_UNROLL
          for (size_t v = 0; v < kGroup; ++v)
            store(slope + v * kLanes,
                  load(slope + v * kLanes) - steps[v] * load(curvature + v * kLanes));
        }
      }
    }
  }
}

// Adds each source's sum of contributions, and of those times the slopes at their bounds.
void tally(ConstMatrixView g, ConstMatrixView slopes, ConstMatrixView lowest,
           ConstMatrixView highest, size_t width, double* sums, double* held) {
  for (size_t a = 0; a < g.rows; ++a) {
    Vec sum{}, force{};
    for (size_t i = 0; i < width; i += kLanes) {
      const Vec value = load(g.row(a) + i);
      const Vec room = vmin(value - load(lowest.row(a) + i), load(highest.row(a) + i) - value);
      sum += value;
      force += room > 0 ? Vec{} : value * load(slopes.row(a) + i);
    }
    sums[a] += sum_lanes(sum);
    held[a] += sum_lanes(force);
  }
}

void multiply_pairs(ConstMatrixView g, size_t width, MatrixView pairs) {
  for (size_t a = 0; a < g.rows; ++a) {
    for (size_t b = 0; b <= a; ++b) {
      double* to = pairs.row(pair_of(a, b));
      for (size_t i = 0; i < width; i += kLanes)
        store(to + i, load(g.row(a) + i) * load(g.row(b) + i));
    }
  }
}

// sums(j, p) += left(j, ·) · right(p, ·). All three have room for whole tiles.
void add_dots(ConstMatrixView left, ConstMatrixView right, size_t width, MatrixView sums) {
  for (size_t j = 0; j < left.rows; j += 2) {
    for (size_t p = 0; p < right.rows; p += kLanes) {
      Vec tile[2][kLanes] = {};
      for (size_t i = 0; i < width; i += kLanes) {
        const Vec first = load(left.row(j) + i), second = load(left.row(j + 1) + i);
        GENSVM_PCP_UNROLL
        for (size_t q = 0; q < kLanes; ++q) {
          const Vec value = load(right.row(p + q) + i);
          tile[0][q] += first * value;
          tile[1][q] += second * value;
        }
      }
      store(sums.row(j) + p, load(sums.row(j) + p) + sum_each(tile[0]));
      store(sums.row(j + 1) + p, load(sums.row(j + 1) + p) + sum_each(tile[1]));
    }
  }
}
