// A tile of sums is as large as the registers allow. With two lanes there may be no fused
// multiply-add, which costs a register more.
constexpr size_t kTileVectors = kLanes == 2 ? 2 : 3, kTileRows = kTileVectors * kLanes;
constexpr size_t kTileColumns = kLanes == 8 ? 8 : 4;
// A strip of b stays in the first cache, a block of a in the second, and a block of b in the third.
constexpr size_t kBlockDepth = 256, kBlockRows = 96, kBlockColumns = 1024;

// Copies `rows` × `depth` entries into strips of Height rows, each stored column by column.
template <size_t Height>
void pack(Strided from, size_t rows, size_t depth, double* to) {
  size_t top = 0;
  for (; top + Height <= rows; top += Height) {
    const Strided strip = from.from(top, 0);
    for (size_t k = 0; k < depth; ++k, to += Height) {
      if (strip.row_step == 1) {
        __builtin_memcpy(to, strip.from(0, k).data, Height * sizeof(double));
      } else {
        GENSVM_PCP_UNROLL
        for (size_t i = 0; i < Height; ++i) to[i] = strip(i, k);
      }
    }
  }
  if (top == rows) return;
  for (size_t k = 0; k < depth; ++k, to += Height) {
    for (size_t i = 0; i < Height; ++i) to[i] = top + i < rows ? from(top + i, k) : 0;
  }
}

GENSVM_PCP_INLINE void add_tile(double alpha, const double* a, const double* b, size_t depth,
                                double* c, size_t stride) {
  Vec sums[kTileColumns][kTileVectors] = {};
  _Pragma("GCC unroll 4") for (size_t k = 0; k < depth; ++k, a += kTileRows, b += kTileColumns) {
    Vec column[kTileVectors];
    GENSVM_PCP_UNROLL
    for (size_t i = 0; i < kTileVectors; ++i) column[i] = load(a + i * kLanes);
    GENSVM_PCP_UNROLL
    for (size_t j = 0; j < kTileColumns; ++j) {
      const Vec weight = splat(b[j]);
      GENSVM_PCP_UNROLL
      for (size_t i = 0; i < kTileVectors; ++i) sums[j][i] += column[i] * weight;
    }
  }
  GENSVM_PCP_UNROLL
  for (size_t j = 0; j < kTileColumns; ++j) {
    GENSVM_PCP_UNROLL
    for (size_t i = 0; i < kTileVectors; ++i) {
      double* target = c + j * stride + i * kLanes;
      store(target, load(target) + alpha * sums[j][i]);
    }
  }
}

// The tile at (top, left), which may lie partly or wholly outside the region.
void add_any_tile(double alpha, const double* a, const double* b, size_t depth,
                  const Destination& c, size_t top, size_t left) {
  const size_t bottom = top + kTileRows, last = std::min(left + kTileColumns, c.columns) - 1;
  if (bottom <= c.begin(left) || top >= c.end(last)) return;
  if (last + 1 == left + kTileColumns && top >= c.begin(last) && bottom <= c.end(left)) {
    return add_tile(alpha, a, b, depth, c.data + left * c.stride + top, c.stride);
  }
  double tile[kTileColumns * kTileRows] = {};
  add_tile(alpha, a, b, depth, tile, kTileRows);
  for (size_t j = left; j <= last; ++j) {
    for (size_t i = std::max(top, c.begin(j)); i < std::min(bottom, c.end(j)); ++i) {
      c.data[j * c.stride + i] += tile[(j - left) * kTileRows + i - top];
    }
  }
}

void add_product(double alpha, Strided a, Strided b, size_t depth, const Destination& c) {
  const size_t deepest = std::min(depth, kBlockDepth);
  const Scratch packed_a(deepest * std::min(c.rows + kTileRows, kBlockRows));
  const Scratch packed_b(deepest * std::min(c.columns + kTileColumns, kBlockColumns));
  for (size_t left = 0; left < c.columns; left += kBlockColumns) {
    const size_t columns = std::min(kBlockColumns, c.columns - left);
    const size_t bottom = c.end(left + columns - 1);
    for (size_t front = 0; front < depth; front += kBlockDepth) {
      const size_t layers = std::min(kBlockDepth, depth - front);
      pack<kTileColumns>(b.from(front, left).transposed(), columns, layers, packed_b.data);
      for (size_t top = c.begin(left); top < bottom; top += kBlockRows) {
        leave_if_stopped();
        const size_t rows = std::min(kBlockRows, bottom - top);
        pack<kTileRows>(a.from(top, front), rows, layers, packed_a.data);
        for (size_t j = 0; j < columns; j += kTileColumns) {
          for (size_t i = 0; i < rows; i += kTileRows) {
            add_any_tile(alpha, packed_a.data + i * layers, packed_b.data + j * layers, layers, c,
                         top + i, left + j);
          }
        }
      }
    }
  }
}
