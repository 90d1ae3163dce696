#pragma once

#include <array>

#include "pcp/data/layout.h"

namespace gensvm_pcp::pcp {

// Measures how far L and Z − L move from one iteration to the next. Only their ratio is used, so a
// sample of each panel serves, and L need not be stored.
class MoveWatch {
 public:
  explicit MoveWatch(const Layout& layout);

  // Remembers these panels. If `compares`, returns the squares of the two moves since the last
  // call.
  std::array<double, 2> observe(size_t panel, const double* low_rank, const double* state,
                                bool compares);

 private:
  const Layout& layout_;
  // How much of each line of a panel is watched.
  const size_t width_;
  Entries<double> low_rank_, dual_;
};

}  // namespace gensvm_pcp::pcp
