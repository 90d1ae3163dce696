double dot(const double* a, const double* b, size_t count) {
  Vec even{}, odd{};
  size_t i = 0;
  for (; i + 2 * kLanes <= count; i += 2 * kLanes) {
    even += load(a + i) * load(b + i);
    odd += load(a + i + kLanes) * load(b + i + kLanes);
  }
  if (i + kLanes <= count) {
    even += load(a + i) * load(b + i);
    i += kLanes;
  }
  double tail = 0;
  for (size_t lane = 0; lane < count % kLanes; ++lane) tail += a[i + lane] * b[i + lane];
  return sum_lanes(even + odd) + tail;
}

void add_scaled(double factor, const double* from, double* to, size_t count) {
  size_t i = 0;
  for (; i + kLanes <= count; i += kLanes) store(to + i, load(to + i) + factor * load(from + i));
  for (size_t lane = 0; lane < count % kLanes; ++lane) to[i + lane] += factor * from[i + lane];
}

double sum_of_sizes(const double* values, size_t count) {
  Vec sums{};
  size_t i = 0;
  for (; i + kLanes <= count; i += kLanes) sums += vabs(load(values + i));
  double tail = 0;
  for (; i < count; ++i) tail += __builtin_fabs(values[i]);
  return sum_lanes(sums) + tail;
}
