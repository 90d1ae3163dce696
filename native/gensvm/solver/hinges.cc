#include "gensvm/solver/hinges.h"

#include "simd/target.h"

namespace gensvm_pcp::gensvm {
namespace {

// The norm across a row's hinges. The usual values of p need no logarithms.
enum class Norm { one, three_halves, two, general };

#define GENSVM_PCP_KERNELS "gensvm/solver/hinges_kernels.h"
#include "simd/for_each_target.h"

}  // namespace

Hinges::Hinges(Targets targets, const LossShape& shape)
    : classes_(targets.classes),
      // With two classes a row has one hinge, and every norm is the same.
      p_(classes_ == 2 ? 1 : shape.p),
      kappa_(shape.kappa),
      labels_(std::move(targets.labels)),
      weights_(std::move(targets.weights)) {
  labels_.resize(padded(labels_.size()));
  weights_.resize(labels_.size());
}

HingeDerivatives Hinges::make_room(size_t rows) const {
  const std::vector<uint8_t> marks(padded(rows) / GENSVM_PCP_DISPATCH(kLanes));
  return {Matrix::with_padding(classes_, rows), Matrix::with_padding(classes_ - 1, rows),
          Vector(p_ > 1 ? padded(rows) : 0), marks, marks};
}

HingeChunk Hinges::chunk(RowRange rows, HingeDerivatives& room, size_t place) const {
  const size_t count = rows.end - rows.begin, mark = place / GENSVM_PCP_DISPATCH(kLanes);
  return {rows.begin,
          count,
          p_,
          kappa_,
          labels_.data() + rows.begin,
          weights_.data() + rows.begin,
          room.forces.view().column_range(place, place + count),
          room.stiffness.view().column_range(place, place + count),
          p_ > 1 ? room.coupling.data() + place : nullptr,
          room.active.data() + mark,
          room.curved.data() + mark};
}

LinePoint HingeChunk::evaluate(const Line& line, Cushion cushion, Counts& counts) const {
  const auto kernel = p == 1     ? GENSVM_PCP_DISPATCH(evaluate<Norm::one>)
                      : p == 1.5 ? GENSVM_PCP_DISPATCH(evaluate<Norm::three_halves>)
                      : p == 2   ? GENSVM_PCP_DISPATCH(evaluate<Norm::two>)
                                 : GENSVM_PCP_DISPATCH(evaluate<Norm::general>);
  return kernel(*this, line, cushion, counts);
}

void HingeChunk::list_active(ChunkRows& listed) const {
  GENSVM_PCP_DISPATCH(list_rows)(*this, active, listed);
}

void HingeChunk::list_curved(ChunkRows& listed) const {
  GENSVM_PCP_DISPATCH(list_rows)(*this, curved, listed);
}

void HingeChunk::apply_hessian(MatrixView values) const {
  GENSVM_PCP_DISPATCH(apply_hessian)(*this, values);
}

void HingeChunk::hessian_diagonal(MatrixView diagonal) const {
  GENSVM_PCP_DISPATCH(hessian_diagonal)(*this, diagonal);
}

void HingeChunk::edge_weights(size_t a, size_t b, ChunkRows& listed, double* edges) const {
  GENSVM_PCP_DISPATCH(edge_weights)(*this, a, b, listed, edges);
}

bool HingeChunk::leaves_zone(const Line& line) const {
  return GENSVM_PCP_DISPATCH(leaves_zone)(*this, line);
}

}  // namespace gensvm_pcp::gensvm
