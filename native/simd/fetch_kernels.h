// Asks the second cache for what lies `count` entries on, which may be past the end.
GENSVM_PCP_INLINE void fetch_ahead(const double* entry, size_t count) {
  const uintptr_t address = reinterpret_cast<uintptr_t>(entry) + count * sizeof(double);
  __builtin_prefetch(reinterpret_cast<const void*>(address), 0, 2);
}
