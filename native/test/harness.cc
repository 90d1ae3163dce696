#include "test/harness.h"

#include <algorithm>
#include <atomic>
#include <cstdio>
#include <cstring>
#include <vector>

#include "linalg/library/runtime.h"
#include "simd/target.h"

namespace gensvm_pcp::test {
namespace {

struct Test {
  const char* name;
  void (*body)();
};

std::vector<Test>& all_tests() {
  static std::vector<Test> tests;
  return tests;
}

std::atomic<int> failures{0};

bool passes(const Test& test) {
  const int before = failures;
  try {
    test.body();
  } catch (const std::exception& error) {
    fail(test.name, 0, std::string("threw: ") + error.what());
  }
  return failures == before;
}

}  // namespace

Registration::Registration(const char* name, void (*body)()) {
  all_tests().push_back({name, body});
}

void fail(const char* file, int line, const std::string& message) {
  ++failures;
  std::printf("%s:%d: %s\n", file, line, message.c_str());
}

}  // namespace gensvm_pcp::test

int main(int count, char** words) {
  using namespace gensvm_pcp;
  linalg::prepare_blas();
  int ran = 0, failed = 0;
  for (const auto& test : test::all_tests()) {
    const auto names_it = [&](const char* word) { return std::strstr(test.name, word) != nullptr; };
    if (count > 1 && std::none_of(words + 1, words + count, names_it)) continue;
    const bool passed = test::passes(test);
    std::printf("%s %s\n", passed ? "ok    " : "FAILED", test.name);
    std::fflush(stdout);
    ++ran;
    failed += !passed;
  }
  std::printf("%d of %d tests passed with %s kernels\n", ran - failed, ran,
              simd::active_target_name());
  return ran > 0 && failed == 0 ? 0 : 1;
}
