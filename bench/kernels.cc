// The rate of the PCP solvers' hottest loop, the Gram product, beside that of BLAS's dgemm.
#include <algorithm>
#include <chrono>
#include <cstdio>

#include "linalg/blas.h"
#include "linalg/panel_products.h"
#include "pcp/layout.h"

using namespace gensvm_pcp;

namespace {

// The best of many short trials, in billions of floating-point operations a second.
template <typename Work>
double best_rate(double operations, const Work& work) {
  using Clock = std::chrono::steady_clock;
  double best = 0;
  for (const auto end = Clock::now() + std::chrono::seconds(1); Clock::now() < end;) {
    const auto start = Clock::now();
    work();
    const std::chrono::duration<double, std::nano> elapsed = Clock::now() - start;
    best = std::max(best, operations / elapsed.count());
  }
  return best;
}

double dgemm_rate() {
  constexpr size_t kSize = 600;
  Matrix a(kSize, kSize), product(kSize, kSize);
  a.fill(0.5);
  return best_rate(2.0 * kSize * kSize * kSize, [&] {
    linalg::multiply(a, linalg::Transpose::no, a, linalg::Transpose::no, product);
  });
}

// Counts only the triangle that is needed, and no padding.
double gram_rate(size_t rows, size_t columns) {
  const pcp::Layout layout(rows, columns);
  const Vector entries(layout.size(), 0.5);
  Matrix gram = linalg::gram_storage(columns);
  return best_rate(static_cast<double>(rows * columns * (columns + 1)), [&] {
    for (size_t panel = 0; panel < layout.panels(); ++panel) {
      linalg::add_row_products(layout.panel(entries.data(), panel), 0, columns, gram);
    }
  });
}

}  // namespace

int main() {
  const double dgemm = dgemm_rate();
  std::printf("dgemm: %.1f Gflop/s\n", dgemm);
  for (const auto& [rows, columns] : {std::pair{838, 26}, {2000, 500}, {100000, 50}}) {
    const double rate = gram_rate(rows, columns);
    std::printf("Gram product of %d x %d: %.1f Gflop/s, %.0f%% of dgemm\n", rows, columns, rate,
                100 * rate / dgemm);
  }
}
