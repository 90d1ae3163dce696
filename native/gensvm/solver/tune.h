#pragma once
#include <cstdio>
#include <cstdlib>
inline double tune(const char* name, double fallback) {
  const char* v = std::getenv(name);
  return v ? std::atof(v) : fallback;
}
struct Counters {
  long trials = 0, products = 0, builds = 0, factors = 0, steps = 0, width = 0, eigens = 0;
  ~Counters() {
    if (std::getenv("COUNT"))
      std::printf(
          "   steps=%ld trials=%ld products=%ld builds=%ld factors=%ld width=%ld eigens=%ld\n",
          steps, trials, products, builds, factors, width, eigens);
  }
};
inline Counters counters;
