// Drives every GenSVM route for the sanitizers to watch. Sizes are odd, to reach the kernels'
// edges.
#include "gensvm/fit.h"
#include "gensvm/fold.h"
#include "gensvm/predict.h"
#include "gensvm/rows/sparse_rows.h"
#include "test/harness.h"
#include "test/pool_support.h"

namespace gensvm_pcp::test {
namespace {

using namespace gensvm;

// Classes that overlap. A third of the entries are 0.
Dataset clouds(size_t rows, size_t columns, size_t classes, bool sparse = false) {
  Random random(rows);
  Matrix centres(classes, columns), dense = Matrix::with_padding(rows, columns);
  random.fill(centres);
  SparseBuilder builder(rows, rows * columns);
  Dataset data;
  data.classes = classes;
  for (size_t i = 0; i < rows; ++i) {
    data.labels.push_back(static_cast<int32_t>(i % classes));
    for (size_t j = 0; j < columns; ++j) {
      if (random.next() < -1.0 / 3) continue;
      dense(i, j) = centres(i % classes, j) / std::sqrt(columns) + random.next();
      builder.add(j, dense(i, j));
    }
    builder.end_row();
  }
  if (sparse) {
    data.x = std::make_unique<SparseRows>(builder.finish(columns));
  } else {
    data.x = std::make_unique<DenseRows>(std::move(dense));
  }
  return data;
}

Setting setting(double p, double kappa, double lambda) {
  return {{p, kappa, Weights::group}, lambda, 1e-10, 1e5};
}

const KernelSpec kKernels[] = {{Kernel::linear, 1, 1, 2},
                               {Kernel::rbf, 0.3, 1, 2},
                               {Kernel::poly, 0.3, 1, 3},
                               {Kernel::sigmoid, 0.1, 0, 2}};

double loss_of(const Dataset& data, const KernelSpec& kernel, const Setting& chosen) {
  Context serial;
  const Summary summary = fit(data, kernel, chosen, {}, serial).summary;
  CHECK(summary.converged);
  return summary.loss;
}

FoldTask fold_of(const Dataset& data, const KernelSpec& kernel) {
  FoldTask task{{}, {}, kernel, {}, true, false};
  for (const int32_t row : first_rows(data.labels.size())) {
    (row % 7 == 0 ? task.test : task.train).push_back(row);
  }
  for (const double p : {1.0, 1.5}) {
    for (const double lambda : {1e-1, 1e-3}) task.settings.push_back(setting(p, 0.5, lambda));
  }
  return task;
}

TEST(gensvm_solvers_agree_for_every_kernel) {
  for (const size_t classes : {2, 3, 11}) {
    Dataset data = clouds(45, 5, classes);
    for (const KernelSpec& kernel : kKernels) {
      for (const Setting& chosen : {setting(1, 0, 0.05), setting(1.5, -0.5, 0.05)}) {
        data.solver = Solver::newton;
        const double loss = loss_of(data, kernel, chosen);
        data.solver = Solver::majorization;
        CHECK_NEAR(loss_of(data, kernel, chosen), loss, 1e-6 * loss);
      }
    }
  }
}

TEST(gensvm_sparse_rows_give_the_dense_loss) {
  for (const size_t columns : {1, 9, 131}) {
    Dataset dense = clouds(37, columns, 4), sparse = clouds(37, columns, 4, true);
    dense.sample_weights.assign(37, 2);
    dense.sample_weights[5] = 0.25;
    sparse.sample_weights = dense.sample_weights;
    for (const Scale scale : {Scale::none, Scale::maxabs, Scale::standard}) {
      dense.scale = sparse.scale = scale;
      for (const KernelSpec& kernel : {kKernels[0], kKernels[1]}) {
        const double loss = loss_of(dense, kernel, setting(2, 1, 1e-3));
        CHECK_NEAR(loss_of(sparse, kernel, setting(2, 1, 1e-3)), loss, 1e-7 * loss);
      }
    }
  }
}

TEST(gensvm_model_predicts_as_its_fold_does) {
  const Dataset data = clouds(53, 6, 3);
  const std::vector<int32_t> all = first_rows(53);
  const Setting chosen = setting(1, 0, 1e-2);
  Context serial;
  for (const KernelSpec& kernel : kKernels) {
    const Fit fitted = fit(data, kernel, chosen, {}, serial);
    Model model{fitted.predictor, fitted.scaling, {}, {}};
    if (kernel.type != Kernel::linear) model.basis.emplace(*data.x, all, model.scaling, kernel);
    const Matrix values = decision_values(project(model, *data.x, serial));
    const FoldOutcome outcome = run_fold(data, {all, all, kernel, {chosen}, true, false}, serial);
    CHECK(outcome.test == outcome.train);
    for (size_t i = 0; i < all.size(); ++i) {
      CHECK(std::max_element(values.row(i), values.row(i) + 3) - values.row(i) == outcome.test[i]);
    }
  }
}

TEST(gensvm_gives_the_same_bits_on_any_number_of_threads) {
  const auto compare = [](const Dataset& data, const KernelSpec& kernel) {
    FoldTask task = fold_of(data, kernel);
    task.settings.resize(2);
    const auto run = [&](Context& context) { return run_fold(data, task, context); };
    const FoldOutcome alone = on_threads(1, run), together = on_threads(4, run);
    CHECK(alone.converged == std::vector<int32_t>(2, 1));
    CHECK(alone.losses == together.losses && alone.test == together.test);
  };
  compare(clouds(6001, 131, 7), kKernels[0]);
  compare(clouds(6001, 131, 7, true), kKernels[0]);
  compare(clouds(601, 33, 3), kKernels[1]);
}

TEST(gensvm_folds_share_one_dataset) {
  const Dataset data = clouds(101, 7, 4);
  ThreadPool pool(4, 4);
  const auto group = std::make_shared<JobGroup>(4);
  std::vector<std::future<Vector>> jobs;
  for (size_t job = 0; job < 12; ++job) {
    jobs.push_back(start(pool, group, [&, job](Context& context) {
      return run_fold(data, fold_of(data, kKernels[job / 3]), context).losses;
    }));
  }
  for (size_t job = 0; job < 12; job += 3) {
    const Vector losses = jobs[job].get();
    CHECK(losses == jobs[job + 1].get() && losses == jobs[job + 2].get());
  }
}

TEST(gensvm_unwinds_from_a_stop_anywhere) {
  Dataset data = clouds(61, 5, 3);
  for (const Solver solver : {Solver::newton, Solver::majorization}) {
    data.solver = solver;
    for (const KernelSpec& kernel : kKernels) {
      FoldTask task = fold_of(data, kernel);
      task.settings.resize(1);
      CHECK(count_stops([&](Context& context) { run_fold(data, task, context); }) >= 3);
    }
  }
}

}  // namespace
}  // namespace gensvm_pcp::test
