#include "pcp/splitting/anderson.h"

#include "simd/target.h"

namespace gensvm_pcp::pcp {
namespace {

struct Terms {
  static constexpr size_t kMost = 2 * Anderson::kDepth - 1;

  void add(double weight, const Entries<float>& term) {
    weights[count] = static_cast<float>(weight);
    entries[count++] = term.data();
  }

  float weights[kMost] = {};
  const float* entries[kMost] = {};
  size_t count = 0;
};

#define GENSVM_PCP_KERNELS "pcp/splitting/anderson_kernels.h"
#include "simd/for_each_target.h"

// Keeps the mixture bounded when the residuals are nearly dependent.
constexpr double kRidge = 1e-8;

}  // namespace

Anderson::Anderson(const Layout& layout, Context& context) : layout_(layout), context_(context) {
  for (auto& residual : residuals_) residual = Entries<float>(layout);
  for (auto& move : moves_) move = Entries<float>(layout);
}

Anderson::Products Anderson::products(size_t begin, size_t end) const {
  Terms terms;
  for (size_t age = 0; age < kDepth; ++age) terms.add(1, residuals_[slot(age <= count_ ? age : 0)]);
  return GENSVM_PCP_DISPATCH(products_with_first)(terms, begin, end);
}

// The weights, by age, that add up to 1 and give the least residual.
Anderson::Products Anderson::mixture(size_t count) const {
  std::array<Products, kDepth> system;
  Products weights;
  for (size_t i = 0; i < count; ++i) {
    for (size_t j = 0; j < count; ++j) system[i][j] = products_[slot(i)][slot(j)];
    system[i][i] *= 1 + kRidge;
    weights[i] = 1;
  }
  for (size_t pivot = 0; pivot < count; ++pivot) {
    if (!(system[pivot][pivot] > 0)) return {1};
    const double inverse = 1 / system[pivot][pivot];
    for (size_t i = 0; i < count; ++i) {
      if (i == pivot) continue;
      const double factor = system[i][pivot] * inverse;
      for (size_t j = pivot + 1; j < count; ++j) system[i][j] -= factor * system[pivot][j];
      weights[i] -= factor * weights[pivot];
    }
  }
  double total = 0;
  for (size_t i = 0; i < count; ++i) total += weights[i] /= system[i][i];
  for (size_t i = 0; i < count; ++i) weights[i] /= total;
  return weights;
}

void Anderson::advance(const Products& products, double relaxation, double* z) {
  const size_t count = count_ + 1;
  for (size_t age = 0; age < count; ++age) {
    products_[newest_][slot(age)] = products_[slot(age)][newest_] = products[age];
  }
  const Products weights = mixture(count);
  Terms terms;
  // An earlier point is the current one less the moves made since.
  double older_weight = 0;
  for (size_t age = count; age-- > 0;) {
    older_weight += weights[age];
    terms.add(relaxation * weights[age], residuals_[slot(age)]);
    if (age > 0) terms.add(-older_weight, moves_[slot(age)]);
  }
  layout_.for_each_range(context_, [&](size_t begin, size_t end) {
    GENSVM_PCP_DISPATCH(move_by_sum<Terms::kMost>)(terms, begin, end, moves_[newest_].data(), z);
  });
  newest_ = (newest_ + 1) % kDepth;
  count_ = std::min(count, kDepth - 1);
}

void Anderson::retreat(double relaxation, double* z) {
  Terms terms;
  terms.add(-1, moves_[slot(1)]);
  terms.add(relaxation, residuals_[slot(1)]);
  layout_.for_each_range(context_, [&](size_t begin, size_t end) {
    GENSVM_PCP_DISPATCH(move_by_sum<Terms::kMost>)(terms, begin, end, moves_[newest_].data(), z);
  });
  restart();
}

}  // namespace gensvm_pcp::pcp
