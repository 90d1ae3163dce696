#pragma once

#include "core/matrix.h"

// A model has two equivalent forms, each with one row fewer than there are classes. The paper's V
// holds coordinates in the simplex space. The Newton solver holds contrasts: row k is the score of
// class k less that of the last class. A margin is then a difference of two numbers.
namespace gensvm_pcp::gensvm {

// A row per class: the vertices of the regular simplex with edges of length 1.
Matrix simplex_vertices(size_t classes);

Matrix to_contrasts(const Matrix& coordinates);
Matrix to_coordinates(const Matrix& contrasts);

// The class that wins in one column of contrasts. The first wins a tie.
size_t best_class(ConstMatrixView contrasts, size_t column);

}  // namespace gensvm_pcp::gensvm
