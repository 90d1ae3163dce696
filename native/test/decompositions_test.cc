#include "linalg/decompositions.h"

#include <vector>

#include "core/error.h"
#include "linalg/blas.h"
#include "test/harness.h"

namespace gensvm_pcp::test {
namespace {

using linalg::Transpose;

// Reports no convergence from its first tries, after LAPACK has written over their input.
template <typename Decomposition>
class Failing : public Decomposition {
 public:
  explicit Failing(size_t failures) : failures_(failures) {}

  // For each try, whether it was the fast routine's.
  std::vector<bool> tries;

 private:
  bool run(bool divide_and_conquer) override {
    tries.push_back(divide_and_conquer);
    return Decomposition::run(divide_and_conquer) && tries.size() > failures_;
  }

  const size_t failures_;
};

// The second difference matrix, whose eigenvalues and singular values are 2 + 2·cos(kπ / (n + 1)).
constexpr size_t kOrder = 40;

Matrix second_differences() {
  Matrix a(kOrder, kOrder);
  for (size_t i = 0; i < kOrder; ++i) {
    a(i, i) = 2;
    if (i > 0) a(i, i - 1) = a(i - 1, i) = -1;
  }
  return a;
}

// Checks that the rows of `vectors` and the values are its pairs.
void check_pairs(const Vector& values, ConstMatrixView vectors) {
  Matrix images(kOrder, kOrder);
  linalg::multiply(vectors, Transpose::no, second_differences(), Transpose::no, images);
  for (size_t k = 0; k < kOrder; ++k) {
    CHECK_NEAR(values[k],
               2 + 2 * std::cos(std::acos(-1.0) * static_cast<double>(k + 1) / (kOrder + 1)),
               1e-13);
    double squares = 0;
    for (size_t i = 0; i < kOrder; ++i) {
      CHECK_NEAR(images(k, i), values[k] * vectors(k, i), 1e-13);
      squares += vectors(k, i) * vectors(k, i);
    }
    CHECK_NEAR(squares, 1, 1e-13);
  }
}

const std::vector<bool> kFastOnly = {true}, kFastThenSlow = {true, false};

TEST(decompositions_retry_with_the_slower_routine) {
  for (const size_t failures : {0u, 1u}) {
    Failing<linalg::SymmetricEigen> eigen(failures);
    eigen.compute(second_differences());
    CHECK(eigen.tries == (failures == 0 ? kFastOnly : kFastThenSlow));
    check_pairs(eigen.values(), eigen.vectors());

    Failing<linalg::ThinSvd> svd(failures);
    svd.compute(second_differences());
    CHECK(svd.tries == eigen.tries);
    check_pairs(svd.values(), svd.right());
  }
}

TEST(decompositions_give_up_after_the_slower_routine) {
  Failing<linalg::SymmetricEigen> eigen(2);
  Failing<linalg::ThinSvd> svd(2);
  CHECK_THROWS(NumericError, eigen.compute(second_differences()));
  CHECK_THROWS(NumericError, svd.compute(second_differences()));
  CHECK(eigen.tries == kFastThenSlow && svd.tries == kFastThenSlow);
}

}  // namespace
}  // namespace gensvm_pcp::test
