// Drives every PCP route for the sanitizers to watch. Sizes are odd, to reach the kernels' edges.
#include "pcp/task.h"
#include "test/harness.h"
#include "test/pool_support.h"

namespace gensvm_pcp::test {
namespace {

using namespace pcp;

constexpr Solver kSolvers[] = {Solver::root_pcp, Solver::root_pcp_noncvx, Solver::rrmc};

// Rank 2, and nowhere negative.
Matrix planted(size_t rows, size_t columns) {
  Random random(rows);
  Matrix left(rows, 2), right(columns, 2), product(rows, columns);
  random.fill(left);
  random.fill(right);
  for (size_t i = 0; i < rows; ++i) {
    for (size_t j = 0; j < columns; ++j) {
      for (size_t k = 0; k < 2; ++k) product(i, j) += (1 + left(i, k)) * (1 + right(j, k));
    }
  }
  return product;
}

// One entry in a hundred has a spike, and another is missing.
Matrix corrupted(Matrix data) {
  Random random(data.size());
  for (size_t at = 1; at < data.size(); ++at) {
    const double draw = random.next();
    if (std::abs(draw) > 0.98) data.data()[at] += draw > 0 ? 10 : NAN;
  }
  return data;
}

Task task_for(Solver solver, const Matrix& data, size_t max_iterations = 10000) {
  const auto [shorter, longer] = std::minmax({data.rows(), data.columns()});
  const Loss loss{1 / std::sqrt(longer), std::sqrt(shorter / 2.0), false};
  const Setting setting{loss,
                        {1e-7, max_iterations},
                        std::min<size_t>(2, shorter),
                        0.1,
                        {1, std::min<size_t>(2, shorter)}};
  Task task{solver, {setting}, {}, true, true};
  for (size_t at = 11; at < data.size(); at += 23) {
    if (!std::isnan(data.data()[at])) task.hold_out.hidden.push_back(static_cast<int32_t>(at));
  }
  return task;
}

// L of the last setting's last report.
std::vector<double> low_rank_of(const Observations& whole, size_t entries, const Task& task,
                                Context& context) {
  const std::vector<Outcome> outcomes = run_task(whole, task, context);
  if (outcomes.back().reports.empty()) throw NumericError(outcomes.back().failure);
  const double* values = outcomes.back().reports.back().low_rank.data();
  return {values, values + entries};
}

std::vector<double> low_rank_of(const Matrix& data, const Matrix& lod, const Task& task,
                                Context& context) {
  return low_rank_of(Observations(data, lod, context), data.size(), task, context);
}

TEST(pcp_recovers_a_planted_matrix) {
  Context serial;
  for (const auto& [rows, columns] : {std::pair{131, 45}, {45, 131}}) {
    const Matrix truth = planted(rows, columns), data = corrupted(truth);
    for (const Solver solver : kSolvers) {
      const auto found = low_rank_of(data, Matrix(), task_for(solver, data), serial);
      double error = 0, size = 0;
      for (size_t at = 0; at < found.size(); ++at) {
        error += std::pow(found[at] - truth.data()[at], 2);
        size += std::pow(truth.data()[at], 2);
      }
      CHECK_NEAR(std::sqrt(error / size), 0, 0.02);
    }
  }
}

TEST(pcp_keeps_extreme_entries_out_of_the_low_rank_part) {
  Context serial;
  const Matrix clean = corrupted(planted(131, 45));
  Matrix data = clean, lod(1, 1);
  lod.fill(0.1);
  // The first of them is hidden.
  data(0, 11) = 1e20, data(7, 3) = 1e300, data(130, 44) = 1e9;
  for (const Solver solver : kSolvers) {
    const auto expected = low_rank_of(clean, lod, task_for(solver, clean), serial);
    const auto found = low_rank_of(data, lod, task_for(solver, data), serial);
    for (size_t at = 0; at < found.size(); at += 7) CHECK_NEAR(found[at], expected[at], 0.2);
  }
}

TEST(pcp_reads_each_form_of_lod_alike_in_any_shape) {
  Context serial;
  for (const auto& [rows, columns] : {std::pair{1, 1}, {1, 9}, {9, 1}, {7, 7}, {33, 5}, {5, 33}}) {
    const Matrix data = corrupted(planted(rows, columns));
    Matrix one(1, 1), per_column(1, columns), per_entry(rows, columns);
    for (Matrix* lod : {&one, &per_column, &per_entry}) lod->fill(0.75);
    for (const Solver solver : kSolvers) {
      Task task = task_for(solver, data, 100);
      task.settings[0].loss.non_negative = true;
      const auto expected = low_rank_of(data, one, task, serial);
      CHECK(low_rank_of(data, per_column, task, serial) == expected);
      CHECK(low_rank_of(data, per_entry, task, serial) == expected);
    }
  }
}

TEST(pcp_gives_the_same_bits_on_any_number_of_threads) {
  for (const auto& [rows, columns] : {std::pair{1501, 131}, {11, 15001}, {411, 301}}) {
    const Matrix data = corrupted(planted(rows, columns));
    for (const Solver solver : kSolvers) {
      const Task task = task_for(solver, data, 15);
      const auto run = [&](Context& context) { return low_rank_of(data, Matrix(), task, context); };
      CHECK(on_threads(1, run) == on_threads(4, run));
    }
  }
}

TEST(pcp_chains_share_one_matrix) {
  Context serial;
  const Matrix data = corrupted(planted(61, 13));
  const Observations whole(data, Matrix(), serial);
  ThreadPool pool(4, 4);
  const auto group = std::make_shared<JobGroup>(4);
  std::vector<std::future<std::vector<double>>> jobs;
  for (size_t job = 0; job < 12; ++job) {
    Task task = task_for(kSolvers[job / 4], data, 200);
    task.settings.push_back(task.settings[0]);
    task.settings[1].loss.mu *= 2;
    jobs.push_back(start(pool, group, [&, task](Context& context) {
      return low_rank_of(whole, data.size(), task, context);
    }));
  }
  for (size_t job = 0; job < 12; job += 2) CHECK(jobs[job].get() == jobs[job + 1].get());
}

TEST(pcp_unwinds_from_a_stop_anywhere) {
  const Matrix data = corrupted(planted(61, 13));
  for (const Solver solver : kSolvers) {
    const Task task = task_for(solver, data, 200);
    CHECK(count_stops([&](Context& context) { low_rank_of(data, Matrix(), task, context); }) >= 3);
  }
}

}  // namespace
}  // namespace gensvm_pcp::test
