// One group of classes: a register, or two of the narrowest.
constexpr size_t kPartLanes = std::min(kLanes, kClassGroup), kParts = kClassGroup / kPartLanes;
using Part = double __attribute__((vector_size(kPartLanes * sizeof(double))));

GENSVM_PCP_INLINE Part load_part(const double* from) {
  Part part;
  __builtin_memcpy(&part, from, sizeof part);
  return part;
}

GENSVM_PCP_INLINE void store_part(double* to, Part part) {
  __builtin_memcpy(to, &part, sizeof part);
}

void score_row(Entries row, ConstMatrixView weights, double* scores) {
  for (size_t first = 0; first < weights.columns; first += kClassGroup) {
    Part sums[kParts] = {};
    for (size_t e = 0; e < row.count; ++e) {
      const double* group = weights.row(row.columns[e]) + first;
      GENSVM_PCP_UNROLL
      for (size_t part = 0; part < kParts; ++part) {
        sums[part] += row.values[e] * load_part(group + part * kPartLanes);
      }
    }
    __builtin_memcpy(scores + first, sums, sizeof sums);
  }
}

void add_row(Entries row, const double* factors, MatrixView weights) {
  for (size_t first = 0; first < weights.columns; first += kClassGroup) {
    Part steps[kParts];
    __builtin_memcpy(steps, factors + first, sizeof steps);
    for (size_t e = 0; e < row.count; ++e) {
      double* group = weights.row(row.columns[e]) + first;
      GENSVM_PCP_UNROLL
      for (size_t part = 0; part < kParts; ++part) {
        double* at = group + part * kPartLanes;
        store_part(at, load_part(at) + row.values[e] * steps[part]);
      }
    }
  }
}
