#include "gensvm/probe.h"

#include "gensvm/solver/preconditioner.h"

namespace gensvm_pcp::gensvm {

Probe probe(const Dataset& data, const Setting& setting, const Matrix& point,
            const Matrix& direction) {
  for (const Matrix* given : {&point, &direction}) {
    require(given->rows() + 1 == data.classes && given->columns() == data.x->columns(),
            "the point and the direction must have a row per feature and a column per contrast");
  }
  require(!data.sample_weights.empty(), "a probe takes each row's weight from sampleWeights");
  Context context;
  Objective objective(*data.x, {data.labels, data.classes, data.sample_weights}, setting.shape,
                      context);
  objective.set_lambda(setting.lambda);
  objective.move_to(point);
  Probe result{objective.value(), objective.zeros(), objective.zeros(), objective.zeros()};
  objective.gradient(result.gradient);
  objective.hessian_times(direction, result.hessian_times_direction);

  Preconditioner hessian(objective);
  while (hessian.can_grow()) hessian.grow();
  hessian.measure();
  hessian.factor(0);
  hessian.solve(result.hessian_times_direction, result.recovered_direction);
  return result;
}

}  // namespace gensvm_pcp::gensvm
