// Fortran's intrinsic functions, under the names by which f2c's output calls them.
#include <algorithm>
#include <cmath>
#include <cstring>

extern "C" {

double d_sign(const double* size, const double* sign) { return std::copysign(*size, *sign); }
int i_nint(const float* x) { return static_cast<int>(std::lround(*x)); }
double pow_dd(const double* base, const double* power) { return std::pow(*base, *power); }
double pow_di(const double* base, const int* power) { return std::pow(*base, *power); }

int pow_ii(const int* base, const int* power) {
  int result = *power < 0 ? 0 : 1;
  for (int i = 0; i < *power; ++i) result *= *base;
  return result;
}

// The position, from 1, of the first largest value that is a number.
int maxloc_(const int* count, const double* values) {
  int best = 0;
  for (int i = 1; i < *count; ++i) {
    if (values[i] > values[best] || std::isnan(values[best])) best = i;
  }
  return best + 1;
}

// A Fortran string has no terminator, and counts as followed by blanks.
int i_len(const char*, size_t length) { return static_cast<int>(length); }

int s_cmp(const char* a, const char* b, size_t a_length, size_t b_length) {
  for (size_t i = 0; i < std::max(a_length, b_length); ++i) {
    const int difference = (i < a_length ? a[i] : ' ') - (i < b_length ? b[i] : ' ');
    if (difference != 0) return difference;
  }
  return 0;
}

void s_copy(char* to, const char* from, size_t room, size_t length) {
  const size_t kept = std::min(room, length);
  std::memmove(to, from, kept);
  std::memset(to + kept, ' ', room - kept);
}

void s_cat(char* to, char* const* parts, const int* lengths, const int* count, size_t room) {
  for (int i = 0; i < *count; ++i) {
    const size_t length = std::min<size_t>(room, lengths[i]);
    s_copy(to, parts[i], room, length);
    to += length;
    room -= length;
  }
}
}
