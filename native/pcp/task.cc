#include "pcp/task.h"

#include <cmath>
#include <optional>
#include <utility>

#include "pcp/solvers/root_pcp.h"
#include "pcp/solvers/root_pcp_noncvx.h"

namespace gensvm_pcp::pcp {
namespace {

std::vector<size_t> hidden_positions(const Observations& whole, const HoldOut& hold_out) {
  const Layout& layout = whole.layout();
  std::vector<size_t> positions;
  positions.reserve(hold_out.hidden.size());
  for (const int32_t entry : hold_out.hidden) {
    const size_t index = static_cast<size_t>(entry);
    require(index < layout.rows() * layout.columns(), "a hidden entry must lie in the matrix");
    positions.push_back(layout.position(index / layout.columns(), index % layout.columns()));
  }
  return positions;
}

class Chain {
 public:
  Chain(const Observations& whole, const Task& task, Context& context)
      : task_(task),
        context_(context),
        hidden_(hidden_positions(whole, task.hold_out)),
        seen_(whole.without(hidden_, context)),
        assessor_(whole, hidden_, task.hold_out.error_with_sparse, context) {}

  std::vector<Report> fit(const Setting& setting) {
    Progress progress(context_, task_.keep_objectives);
    std::vector<Report> reports = task_.solver == Solver::rrmc
                                      ? fit_stages(setting, progress)
                                      : fit_by_splitting(setting, progress);
    Report& last = reports.back();
    progress.note(last.iterations, last.objective);
    last.objectives = progress.objectives();
    return reports;
  }

 private:
  std::vector<Report> fit_by_splitting(const Setting& setting, Progress& progress) {
    const bool warm = std::exchange(can_start_warm_, false);
    if (!splitting_) splitting_.emplace(seen_, context_);
    const Fit fit = task_.solver == Solver::root_pcp
                        ? root_pcp(*splitting_, setting.loss, setting.stopping, warm, progress)
                        : root_pcp_noncvx(seen_, *splitting_, setting.loss, setting.rank,
                                          setting.stopping, progress, context_);
    can_start_warm_ = fit.converged;
    // The workspace goes before the last copies of L and S come, which lowers the peak.
    if (&setting == &task_.settings.back()) splitting_.reset();
    return {report(fit, true)};
  }

  std::vector<Report> fit_stages(const Setting& setting, Progress& progress) {
    std::vector<Report> reports;
    rrmc(seen_, setting.rank, setting.eta, setting.stages, progress, context_,
         [&](size_t rank, const Fit& fit) {
           reports.push_back(report(fit, rank == setting.stages.last));
         });
    return reports;
  }

  Report report(const Fit& fit, bool is_last) {
    const Assessment assessment = assessor_.assess(fit.low_rank.data(), fit.sparse.data());
    // L, S and the patterns are within a few times the larger of D's entries and L's norm.
    const double reach = 4 * std::max(2.0, assessor_.largest_singular_value()) * seen_.unit();
    if (std::isinf(reach) || std::isinf(assessment.error) ||
        (task_.find_patterns && !std::isfinite(fit.objective))) {
      throw NumericError("the result overflowed; divide the data by a large number");
    }
    Report made{assessment, fit.objective, fit.iterations, fit.converged, {}, {}, {}, {}};
    if (!task_.keep_matrices) return made;
    made.low_rank = unpacked(fit.low_rank);
    made.sparse = unpacked(fit.sparse);
    if (task_.find_patterns && is_last) made.patterns = assessor_.patterns(view_of(made.low_rank));
    return made;
  }

  MatrixView view_of(Entries<double>& plain) const {
    const Layout& layout = seen_.layout();
    return {plain.data(), layout.rows(), layout.columns(), layout.columns()};
  }

  Entries<double> unpacked(const Entries<double>& packed) const {
    const Layout& layout = seen_.layout();
    Entries<double> plain(layout.rows() * layout.columns());
    layout.unpack(packed.data(), seen_.unit(), view_of(plain), context_);
    return plain;
  }

  const Task& task_;
  Context& context_;
  const std::vector<size_t> hidden_;
  const Observations seen_;
  Assessor assessor_;
  std::optional<Splitting> splitting_;
  bool can_start_warm_ = false;
};

}  // namespace

std::vector<Outcome> run_task(const Observations& whole, const Task& task, Context& context) {
  Chain chain(whole, task, context);
  std::vector<Outcome> outcomes(task.settings.size());
  for (size_t i = 0; i < outcomes.size(); ++i) {
    try {
      outcomes[i].reports = chain.fit(task.settings[i]);
    } catch (const NumericError& error) {
      outcomes[i].failure = error.what();
    }
  }
  return outcomes;
}

Assessment assess_given(const Observations& whole, const HoldOut& hold_out,
                        ConstMatrixView low_rank, ConstMatrixView sparse, Context& context) {
  const Layout& layout = whole.layout();
  const auto packed = [&](ConstMatrixView matrix) {
    require(matrix.rows == layout.rows() && matrix.columns == layout.columns(),
            "L and S must have the shape of the matrix");
    Entries<double> entries(layout);
    layout.pack(matrix, 1 / whole.unit(), 0, entries.data(), context);
    return entries;
  };
  const std::vector<size_t> hidden = hidden_positions(whole, hold_out);
  return Assessor(whole, hidden, hold_out.error_with_sparse, context)
      .assess(packed(low_rank).data(), packed(sparse).data());
}

}  // namespace gensvm_pcp::pcp
