// The rates of each family's hottest loops, beside those of BLAS's dgemm and of reading memory.
#include <algorithm>
#include <chrono>
#include <cstdio>

#include "gensvm/rows/dense_rows.h"
#include "linalg/blas.h"
#include "linalg/level1.h"
#include "linalg/spectral/panel_products.h"
#include "pcp/data/layout.h"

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

// In gigabytes a second.
double memory_rate() {
  const Vector values(50'000'000, 0.5);
  return best_rate(8.0 * values.size(),
                   [&] { linalg::sum_of_sizes(values.data(), values.size()); });
}

// Calls `visit` on the rows of a design in chunks, as the GenSVM objective does.
template <typename Visit>
double chunked_rate(size_t rows, size_t columns, double per_row, const Visit& visit) {
  Matrix entries = Matrix::with_padding(rows, columns);
  entries.fill(0.5);
  const gensvm::DenseRows design(std::move(entries));
  const auto all = gensvm::first_rows(rows);
  const size_t chunk = columns > 64 ? 64 : 256;
  return best_rate(per_row * rows, [&] {
    for (size_t begin = 0; begin < rows; begin += chunk) {
      visit(design, gensvm::RowList(all).slice(begin, std::min(begin + chunk, rows)));
    }
  });
}

double hessian_rate(size_t rows, size_t columns) {
  Matrix gram = Matrix::with_padding(columns, columns);
  const Vector weights(rows, 0.5);
  return chunked_rate(rows, columns, columns * (columns + 1.0), [&](const auto& design, auto some) {
    design.add_gram(some, weights.data(), gram);
  });
}

double product_rate(size_t rows, size_t columns, size_t classes) {
  Matrix vector = Matrix::with_padding(classes - 1, columns), sums = vector;
  Matrix values = Matrix::with_padding(classes - 1, rows);
  return chunked_rate(rows, columns, 4.0 * columns * (classes - 1),
                      [&](const auto& design, auto some) {
                        design.multiply(some, vector, values);
                        design.add_transposed(some, values, sums);
                      });
}

}  // namespace

int main() {
  const double dgemm = dgemm_rate(), memory = memory_rate();
  std::printf("dgemm: %.1f Gflop/s; reading memory: %.1f GB/s\n", dgemm, memory);
  const auto print = [dgemm](const char* loop, int rows, int columns, double rate) {
    std::printf("%s, %d x %d: %.1f Gflop/s, %.0f%% of dgemm\n", loop, rows, columns, rate,
                100 * rate / dgemm);
  };
  for (const auto& [rows, columns] : {std::pair{677, 19}, {3548, 37}}) {
    print("GenSVM Hessian", rows, columns, hessian_rate(rows, columns));
  }
  print("GenSVM Hessian times vector, 10 classes", 1606, 257, product_rate(1606, 257, 10));
  const double large = product_rate(1000000, 51, 4);
  print("GenSVM Hessian times vector, 4 classes", 1000000, 51, large);
  std::printf("  which is %.0f%% of the memory rate\n",
              100 * large / (4 * 51 * 3) * 8 * padded(51) / memory);
  for (const auto& [rows, columns] : {std::pair{838, 26}, {2000, 500}, {100000, 50}}) {
    print("PCP Gram product", rows, columns, gram_rate(rows, columns));
  }
}
