#pragma once

#include <cmath>

#include "gensvm/kernel/expansion.h"
#include "gensvm/kernel/row_loss.h"

namespace gensvm_pcp::gensvm {

// Some rows' dual variables, and the model that they give. Everything is in units of 4λ: the loss
// is Σ_i RowLoss_i + ½ Σ_k weights_kᵀ K weights_k. A row's weight for a rival class is minus its
// pull, and that for its own class is the sum of its pulls. The dual is
// Σ pulls − Σ conjugates − ½ Σ_k weights_kᵀ K weights_k, where each class's weights must sum to 0.
struct DualPoint : Expansion {
  DualPoint(size_t classes, size_t rows)
      : Expansion(classes, rows), labels(rows), caps(rows), conjugates(rows) {}

  void write_pulls(size_t row, double* pulls) const {
    for (size_t j = 0; j + 1 < classes(); ++j) {
      pulls[j] = -weights(rival_class(j, labels[row], classes()), row);
    }
  }

  void set_pulls(size_t row, const double* pulls) {
    double total = 0;
    for (size_t j = 0; j + 1 < classes(); ++j) {
      weights(rival_class(j, labels[row], classes()), row) = -pulls[j];
      total += pulls[j];
    }
    weights(labels[row], row) = total;
  }

  // The row's share of the duality gap, which is 0 if its pulls are the gradient at its shortfalls.
  double gap(size_t row, double loss, const double* shortfalls, const double* pulls) const {
    double gap = caps[row] * loss + conjugates[row];
    for (size_t j = 0; j + 1 < classes(); ++j) gap -= pulls[j] * shortfalls[j];
    return gap;
  }

  std::vector<int32_t> labels;
  // Each row's ρ / 4λn.
  Vector caps;
  // Upper bounds, which are exact for a row that has had a step since its pulls were scaled.
  Vector conjugates;
};

// What the classes' sums of weights add to the gap: they are the loss's slope by the translation.
// Where the gap is `accuracy` times the loss, margins are about √accuracy from their goal, and this
// allows the translation a hundred times that.
inline double translation_gap(const Vector& totals, double accuracy) {
  double slope = 0;
  for (const double total : totals) slope += std::abs(total);
  return slope / 2 * std::min(1.0, 100 * std::sqrt(accuracy));
}

}  // namespace gensvm_pcp::gensvm
