#pragma once

#include "apportion/problem.h"

namespace gensvm_pcp::apportion {

// One step of the descent: with each entry weighted by min(1, 4 / |r|) / u², a few coordinate
// sweeps on the normal equations of every sample, and then on those of every species.
class Sweep {
 public:
  Sweep(const Data& data, size_t sources, const Constraints& constraints, Context& context);

  // Returns the loss between the two halves of the step. No contribution ends under `least`.
  double run(Factors& factors, double least);

 private:
  ConstMatrixView chunk_of(const Matrix& matrix, size_t begin, Matrix& spare) const;
  void set_bounds(size_t begin, size_t count, double least);
  double step_chunk(Factors& factors, size_t begin, double least);
  void step_profiles(Matrix& f);
  void move_profile(Matrix& f, size_t source, size_t species, double value);
  void normalise(Factors& factors);

  const Data& data_;
  const size_t sources_, pairs_;
  const Constraints& constraints_;
  Context& context_;
  // Sources × species: whether an element of F moves by itself.
  Matrix is_free_;
  // Of one chunk of samples, with a column for each.
  Matrix spare_x_, spare_precision_, g_, weights_, pulls_, products_, slopes_, inverses_, lowest_,
      highest_;
  Matrix profiles_, profile_pairs_;
  // Each species' normal equations.
  Matrix species_curvatures_, species_slopes_;
  // By source. A bound or a pin is relative to the mean, and so pushes on every contribution.
  Vector means_, held_, push_;
  // For each source: how the push last had to change, the share of that which it takes, and whether
  // its profile has a pin.
  Vector last_change_, step_, is_pinned_;
  double bounds_least_ = 1;
};

}  // namespace gensvm_pcp::apportion
