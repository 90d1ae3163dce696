#include "gensvm/features/relevance.h"

#include <cmath>

#include "gensvm/kernel/shuffler.h"
#include "gensvm/rows/dense_rows.h"
#include "gensvm/rows/sparse_rows.h"
#include "simd/target.h"

namespace gensvm_pcp::gensvm {
namespace {

#define GENSVM_PCP_KERNELS "gensvm/features/relevance_kernels.h"
#include "simd/for_each_target.h"

constexpr size_t kMostRows = 5000, kBins = 10;
constexpr double kLeastSkewness = 1, kLeastWeight = 0.02;

struct Cell {
  double value;
  int32_t label;
};

// The entries that are not zero, by column, of a sample of the rows.
struct Sample {
  Sample(const Dataset& data, RowList candidates)
      : columns(data.x->columns()), class_sizes(data.classes) {
    std::vector<int32_t> chosen;
    for (size_t i = 0; i < candidates.count; ++i) {
      if (data.sample_weights.empty() || data.sample_weights[candidates[i]] > 0)
        chosen.push_back(candidates.index[i]);
    }
    if (chosen.size() > kMostRows) {
      Shuffler().shuffle(chosen.data(), chosen.size());
      chosen.resize(kMostRows);
    }
    rows = static_cast<double>(chosen.size());
    for (const int32_t row : chosen) {
      const Entries entries = data.x->entries(row);
      ++class_sizes[data.labels[row]];
      for (size_t e = 0; e < entries.count; ++e) {
        if (entries.values[e] != 0)
          columns[entries.column(e)].push_back({entries.values[e], data.labels[row]});
      }
    }
  }

  std::vector<std::vector<Cell>> columns;
  Vector class_sizes;
  double rows;
};

double knee_of(std::vector<Cell>& cells, double rows) {
  double largest = 0, mean = 0;
  for (const Cell& cell : cells) {
    if (cell.value < 0) return 0;
    largest = std::max(largest, cell.value);
  }
  if (largest == 0) return 0;
  for (const Cell& cell : cells) mean += cell.value / largest / rows;
  const double zeros = rows - static_cast<double>(cells.size());
  double squares = zeros * mean * mean, cubes = -squares * mean;
  for (const Cell& cell : cells) {
    const double deviation = cell.value / largest - mean;
    squares += deviation * deviation;
    cubes += deviation * deviation * deviation;
  }
  if (!(cubes / rows > kLeastSkewness * std::pow(squares / rows, 1.5)) || squares < 1e-20) return 0;
  const auto decile = cells.begin() + static_cast<ptrdiff_t>(cells.size() / 10);
  std::nth_element(cells.begin(), decile, cells.end(),
                   [](const Cell& a, const Cell& b) { return a.value < b.value; });
  return std::max(decile->value, 1e-100 * largest);
}

// The mutual information between the label and bins that are added one by one. The rows that are in
// none of them make a last bin.
class Information {
 public:
  explicit Information(const Sample& sample)
      : sample_(sample), rest_(sample.class_sizes), counts_(rest_.size()) {}

  void add_bin(const Cell* begin, const Cell* end) {
    std::fill(counts_.begin(), counts_.end(), 0.0);
    for (const Cell* cell = begin; cell != end; ++cell)
      ++counts_[cell->label], --rest_[cell->label];
    add(counts_);
  }

  // Less what chance alone gives.
  double finish() {
    add(rest_);
    return std::max(0.0, (sum_ - chance_ + expected_of(sample_.rows)) / sample_.rows);
  }

 private:
  // What a bin of so many rows adds by chance: a half for each class but one, and less if it is
  // small.
  double expected_of(double size) const {
    double expected = 0;
    for (const double rows : sample_.class_sizes) {
      const double share = rows / sample_.rows, mean = size * share;
      if (mean > 0) expected += (1 - share) * std::min(0.5, mean * std::log1p(1 / mean));
    }
    return expected;
  }

  void add(const Vector& counts) {
    const double size = std::accumulate(counts.begin(), counts.end(), 0.0);
    for (size_t k = 0; k < counts.size(); ++k) {
      if (counts[k] > 0)
        sum_ += counts[k] * std::log(counts[k] * sample_.rows / (size * sample_.class_sizes[k]));
    }
    chance_ += expected_of(size);
  }

  const Sample& sample_;
  Vector rest_, counts_;
  double sum_ = 0, chance_ = 0;
};

// Equal values share a bin, and the zeros have their own.
void add_quantile_bins(std::vector<Cell>& cells, double rows, Information& information) {
  std::sort(cells.begin(), cells.end(),
            [](const Cell& a, const Cell& b) { return a.value < b.value; });
  const auto size = static_cast<size_t>(std::ceil(rows / kBins));
  for (size_t begin = 0, end = 0; begin < cells.size(); begin = end) {
    end = std::min(begin + size, cells.size());
    while (end < cells.size() && cells[end].value == cells[end - 1].value) ++end;
    information.add_bin(cells.data() + begin, cells.data() + end);
  }
}

}  // namespace

Vector find_knees(const Dataset& data, RowList rows, Context& context) {
  Sample sample(data, rows);
  for (const int32_t column : data.unscaled) sample.columns[column].clear();
  Vector knees(sample.columns.size());
  for (size_t f = 0; f < knees.size(); ++f) {
    context.check_stop();
    knees[f] = knee_of(sample.columns[f], sample.rows);
  }
  return knees;
}

std::unique_ptr<Rows> take_logarithms(const Rows& x, const Vector& knees, Context& context) {
  Vector inverses(padded(x.columns()));
  for (size_t f = 0; f < x.columns(); ++f) inverses[f] = knees[f] > 0 ? 1 / knees[f] : 0;
  if (!x.is_sparse()) {
    Matrix values = Matrix::with_padding(x.rows(), x.columns());
    for (size_t i = 0; i < x.rows(); ++i) {
      if (i % 1024 == 0) context.check_stop();
      std::copy_n(x.entries(i).values, x.columns(), values.row(i));
      GENSVM_PCP_DISPATCH(bend)(inverses.data(), values.row(i), x.columns());
    }
    return std::make_unique<DenseRows>(std::move(values));
  }
  SparseBuilder builder(x.rows(), count_entries(x, first_rows(x.rows())));
  for (size_t i = 0; i < x.rows(); ++i) {
    const Entries row = x.entries(i);
    for (size_t e = 0; e < row.count; ++e) {
      const double value = row.values[e], inverse = inverses[row.column(e)];
      builder.add(row.column(e), inverse > 0
                                     ? std::copysign(std::log1p(std::abs(value) * inverse), value)
                                     : value);
    }
    builder.end_row();
  }
  return std::make_unique<SparseRows>(builder.finish(x.columns()));
}

void weigh_by_relevance(const Dataset& data, RowList rows, Scaling& scaling, Context& context) {
  Sample sample(data, rows);
  const size_t columns = sample.columns.size();
  const auto family_of = [&](size_t f) {
    return data.families.empty() ? f : static_cast<size_t>(data.families[f]);
  };
  Vector weights(columns, -1);
  double total = 0, count = 0;
  for (size_t first = 0, end = 0; first < columns; first = end) {
    context.check_stop();
    for (end = first + 1; end < columns && family_of(end) == family_of(first);) ++end;
    if (family_of(first) == columns) continue;
    Information information(sample);
    for (size_t f = first; f < end; ++f)
      add_quantile_bins(sample.columns[f], sample.rows, information);
    const double weight = std::sqrt(information.finish());
    std::fill(weights.data() + first, weights.data() + end, weight);
    total += weight;
    count += weight > 0;
  }
  for (size_t f = 0; f < columns && total > 0; ++f) {
    if (weights[f] >= 0)
      scaling.factors[f] *= weights[f] > 0 ? weights[f] * count / total + kLeastWeight : 0;
  }
  const double distance = mean_distance(*data.x, rows, scaling.factors);
  if (!std::isnormal(distance)) return;
  for (double& factor : scaling.factors) factor *= static_cast<double>(columns) / distance;
}

}  // namespace gensvm_pcp::gensvm
