#pragma once

#include <stdexcept>
#include <string>

namespace gensvm_pcp {

// The problem is sound, but floating point cannot solve it.
struct NumericError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// The problem is larger than this code can hold.
struct LimitError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// A shape, index or value that the caller should never have sent.
struct InvalidInput : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Unwinds a solver whose caller no longer wants the answer.
struct Stopped : std::exception {
  const char* what() const noexcept override { return "the work was stopped"; }
};

inline void require(bool condition, const char* rule) {
  if (!condition) throw InvalidInput(rule);
}

}  // namespace gensvm_pcp
