#pragma once

#include <cstddef>

// Vector operations, without the overhead of a BLAS call: most vectors here are short.
namespace gensvm_pcp::linalg {

double dot(const double* a, const double* b, size_t count);

double sum_of_sizes(const double* values, size_t count);

// to += factor · from
void add_scaled(double factor, const double* from, double* to, size_t count);

}  // namespace gensvm_pcp::linalg
