// x becomes ±ln(1 + |x| · inverse) where the inverse is not 0. Both arrays are padded.
void bend(const double* inverses, double* values, size_t count) {
  for (size_t f = 0; f < count; f += kLanes) {
    const Vec inverse = load(inverses + f), value = load(values + f);
    const Vec size = vlog(vmin(1.0 + vabs(value) * inverse, splat(1e300)));
    store(values + f, inverse > 0 ? (value < 0 ? -size : size) : value);
  }
}
