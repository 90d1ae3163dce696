// The loops of add_combination, for doubles and for floats.

using Floats = float __attribute__((vector_size(sizeof(Vec))));

GENSVM_PCP_INLINE Floats load(const float* from) {
  Floats v;
  __builtin_memcpy(&v, from, sizeof v);
  return v;
}

GENSVM_PCP_INLINE void store(float* to, Floats v) { __builtin_memcpy(to, &v, sizeof v); }

// Adds up to `Count` rows in one sweep, so that the sums are loaded and stored once for them all.
template <size_t Count, typename T>
GENSVM_PCP_INLINE void add_rows(const T* const* rows, const T* factors, size_t count, T* sums,
                                size_t columns) {
  if constexpr (Count > 1) {
    if (count < Count) return add_rows<Count - 1>(rows, factors, count, sums, columns);
  }
  const T* row[Count];
  T factor[Count];
  GENSVM_PCP_UNROLL
  for (size_t r = 0; r < Count; ++r) {
    row[r] = rows[r];
    factor[r] = factors[r];
  }
  for (size_t at = 0; at < columns; at += sizeof(Vec) / sizeof(T)) {
    auto sum = load(sums + at);
    GENSVM_PCP_UNROLL
    for (size_t r = 0; r < Count; ++r) sum += factor[r] * load(row[r] + at);
    store(sums + at, sum);
  }
}

template <typename T>
void add_combination(ConstMatrixView weights, View<const T> rows, const int32_t* listed,
                     View<T> sums) {
  // A batch of rows stays in cache while each row of the sums takes its share.
  constexpr size_t kBatch = 16, kAtOnce = 8;
  for (size_t first = 0; first < weights.rows; first += kBatch) {
    const size_t last = std::min(first + kBatch, weights.rows);
    for (size_t k = 0; k < weights.columns; ++k) {
      const T* chosen[kBatch];
      T factors[kBatch];
      size_t count = 0;
      for (size_t j = first; j < last; ++j) {
        chosen[count] = rows.row(listed != nullptr ? static_cast<size_t>(listed[j]) : j);
        factors[count] = static_cast<T>(weights(j, k));
        count += factors[count] != 0;
      }
      for (size_t done = 0; done < count; done += kAtOnce) {
        add_rows<kAtOnce>(chosen + done, factors + done, count - done, sums.row(k), rows.columns);
      }
    }
  }
}

void add_entries(ConstMatrixView weights, const float* values, const int32_t* listed,
                 double* sums) {
  for (size_t k = 0; k < weights.columns; k += kLanes) {
    Vec sum{};
    for (size_t j = 0; j < weights.rows; ++j)
      sum += double{values[listed[j]]} * load(weights.row(j) + k);
    store(sums + k, load(sums + k) + sum);
  }
}
