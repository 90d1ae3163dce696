// The native test program, which exists to run under the sanitizers. Its arguments, if any, pick
// the tests whose names contain one of them.
#pragma once

#include <cmath>
#include <cstdint>
#include <sstream>
#include <string>

#include "core/matrix.h"

namespace gensvm_pcp::test {

struct Registration {
  Registration(const char* name, void (*body)());
};

// Marks the running test as failed, from any thread. The test goes on.
void fail(const char* file, int line, const std::string& message);

inline void check_near(double actual, double expected, double tolerance, const char* text,
                       const char* file, int line) {
  if (std::abs(actual - expected) <= tolerance) return;
  std::ostringstream message;
  message.precision(17);
  message << text << " is " << actual << ", not within " << tolerance << " of " << expected;
  fail(file, line, message.str());
}

template <typename Error, typename Call>
bool throws(Call call) {
  try {
    call();
  } catch (const Error&) {
    return true;
  }
  return false;
}

// SplitMix64: unlike the standard distributions, it gives the same numbers everywhere.
class Random {
 public:
  explicit Random(uint64_t seed) : state_(seed) {}

  // From -1 up to 1.
  double next() {
    uint64_t bits = state_ += 0x9e3779b97f4a7c15;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return static_cast<double>((bits ^ (bits >> 31)) >> 11) * 0x1p-52 - 1;
  }

  void fill(MatrixView matrix) {
    for (size_t i = 0; i < matrix.rows; ++i) {
      for (size_t j = 0; j < matrix.columns; ++j) matrix(i, j) = next();
    }
  }

 private:
  uint64_t state_;
};

}  // namespace gensvm_pcp::test

#define TEST(name)                                                                \
  static void name();                                                             \
  static const ::gensvm_pcp::test::Registration name##_registration(#name, name); \
  static void name()

#define CHECK(...) \
  ((__VA_ARGS__) ? void() : ::gensvm_pcp::test::fail(__FILE__, __LINE__, #__VA_ARGS__))

#define CHECK_NEAR(actual, expected, tolerance) \
  ::gensvm_pcp::test::check_near(actual, expected, tolerance, #actual, __FILE__, __LINE__)

#define CHECK_THROWS(Error, ...) CHECK(::gensvm_pcp::test::throws<Error>([&] { __VA_ARGS__; }))
