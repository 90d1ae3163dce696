#include "gensvm/landmarks/choice.h"

#include <array>
#include <cmath>

#include "gensvm/kernel/expansion.h"
#include "gensvm/kernel/shuffler.h"

namespace gensvm_pcp::gensvm {
namespace {

constexpr size_t kCandidatesEach = 4, kNeighbours = 7, kBatch = 16;
// The odds of a row among its own kind, where those of one between two classes are about 1.
constexpr double kInteriorOdds = 0.15;

// How mixed the classes of each row's nearest rows are, itself included.
Vector impurities(const Dataset& data, const KernelBasis& likeness,
                  const std::vector<int32_t>& rows, Context& context) {
  using Neighbour = std::pair<double, int32_t>;
  std::vector<std::array<Neighbour, kNeighbours>> nearest(rows.size());
  likeness.for_each_tile(*data.x, rows, KernelBasis::Part::whole, context, [&](const auto& tile) {
    for (size_t q = 0; q < tile.values.columns; ++q) {
      auto& own = nearest[tile.left + q];
      for (size_t i = 0; i < tile.values.rows; ++i) {
        if (tile.values(i, q) <= own[0].first) continue;
        own[0] = {tile.values(i, q), data.labels[rows[tile.top + i]]};
        std::iter_swap(own.begin(), std::min_element(own.begin(), own.end()));
      }
    }
  });
  Vector mixed(rows.size());
  for (size_t i = 0; i < rows.size(); ++i) {
    for (const Neighbour& a : nearest[i]) {
      for (const Neighbour& b : nearest[i]) mixed[i] += a.second != b.second;
    }
    mixed[i] *= 2.0 / (kNeighbours * kNeighbours);
  }
  return mixed;
}

}  // namespace

// As in k-means++, a row is drawn with odds that grow with its distance from those drawn so far.
std::vector<int32_t> choose_landmarks(const TrainingSet& set, Context& context) {
  const Dataset& data = set.data;
  std::vector<int32_t> pool = first_rows(set.rows.size());
  Shuffler().shuffle(pool.data(), pool.size());
  pool.resize(std::min(pool.size(), kCandidatesEach * data.landmarks));
  const std::vector<int32_t> rows = rows_at(set, pool);

  const double distance = mean_distance(*data.x, rows, set.scaling.factors);
  const KernelSpec spec{Kernel::laplacian, std::isnormal(distance) ? 1 / distance : 1};
  const KernelBasis likeness(*data.x, rows, set.scaling, spec);
  const Vector mixed = impurities(data, likeness, rows, context);

  Vector closest(rows.size());
  std::vector<int32_t> left = first_rows(rows.size()), chosen;
  const auto odds = [&](int32_t i) {
    // Of the exponential clocks that race, the first to ring is a draw by these odds.
    const double clock = -std::log(1 - std::fmod(0.618033988749895 * (i + 1.0), 1));
    return (kInteriorOdds + mixed[i]) * (1 - closest[i]) * (1 - closest[i]) / clock;
  };
  Vector keys(rows.size());
  while (chosen.size() < data.landmarks) {
    const auto count = static_cast<ptrdiff_t>(std::min(kBatch, data.landmarks - chosen.size()));
    for (const int32_t i : left) keys[i] = odds(i);
    std::partial_sort(left.begin(), left.begin() + count, left.end(), [&](int32_t a, int32_t b) {
      return keys[a] != keys[b] ? keys[a] > keys[b] : a < b;
    });
    std::vector<int32_t> drawn;
    for (auto at = left.begin(); at != left.begin() + count; ++at) {
      drawn.push_back(rows[*at]);
      chosen.push_back(pool[*at]);
    }
    left.erase(left.begin(), left.begin() + count);
    likeness.for_each_tile(
        *data.x, drawn, KernelBasis::Part::whole, context, [&](const auto& tile) {
          for (size_t i = 0; i < tile.values.rows; ++i) {
            const double* values = tile.values.row(i);
            closest[tile.top + i] = std::max(
                closest[tile.top + i], *std::max_element(values, values + tile.values.columns));
          }
        });
  }
  std::sort(chosen.begin(), chosen.end());
  return chosen;
}

}  // namespace gensvm_pcp::gensvm
