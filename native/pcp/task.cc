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
    if (task_.solver == Solver::root_pcp_noncvx) {
      return {report(
          root_pcp_noncvx(seen_, setting.loss, setting.rank, setting.stopping, progress, context_),
          true)};
    }
    if (!convex_) convex_.emplace(seen_, context_);
    Fit fit = convex_->fit(setting.loss, setting.stopping, progress);
    // The workspace goes before the last copies of L and S come, which lowers the peak.
    if (&setting == &task_.settings.back()) convex_.reset();
    return {report(std::move(fit), true)};
  }

  std::vector<Report> fit_stages(const Setting& setting, Progress& progress) {
    std::vector<Report> reports;
    rrmc(seen_, setting.rank, setting.eta, setting.stages, progress, context_,
         [&](size_t rank, const Fit& fit) {
           reports.push_back(report(fit, rank == setting.stages.last));
         });
    return reports;
  }

  Report report(Fit fit, bool is_last) {
    Assessment assessment = assessor_.assess(fit);
    if (fit.has_whole_extremes && !assessment.stray_spike)
      assessment.stray_spike = seen_.extremes().front();
    // L, S and the patterns are within a few times the larger of D's entries and L's norm.
    const double reach = 4 * std::max(2 * fit.unit, assessor_.largest_singular_value());
    if (std::isinf(reach) || std::isinf(assessment.error) ||
        (task_.find_patterns && !std::isfinite(fit.objective))) {
      throw NumericError("the result overflowed; divide the data by a large number");
    }
    Report made{assessment, fit.objective, fit.iterations, fit.converged, {}, {}, {}, {}};
    if (!task_.keep_matrices) return made;
    made.low_rank = unpacked(std::move(fit.low_rank), fit.unit);
    made.sparse = unpacked(std::move(fit.sparse), fit.unit);
    if (!fit.has_whole_extremes) add_excess(view_of(made.sparse));
    if (task_.find_patterns && is_last) made.patterns = assessor_.patterns(view_of(made.low_rank));
    return made;
  }

  void add_excess(MatrixView sparse) const {
    for (const Spike& entry : seen_.extremes()) {
      sparse(entry.row, entry.column) += entry.value - seen_.stand_in(entry) * seen_.unit();
    }
  }

  MatrixView view_of(Entries<double>& plain) const {
    const Layout& layout = seen_.layout();
    return {plain.data(), layout.rows(), layout.columns(), layout.columns()};
  }

  Entries<double> unpacked(Entries<double> packed, double unit) const {
    const Layout& layout = seen_.layout();
    if (layout.is_tall() && !packed.is_shared()) {
      layout.unpack_in_place(packed.data(), unit, context_);
      return packed;
    }
    Entries<double> plain(layout.rows() * layout.columns());
    layout.unpack(packed.data(), unit, view_of(plain), context_);
    return plain;
  }

  const Task& task_;
  Context& context_;
  const std::vector<size_t> hidden_;
  const Observations seen_;
  Assessor assessor_;
  std::optional<RootPcp> convex_;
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
  // An L that has taken up an extreme entry would overflow in the unit of the others.
  const double unit =
      whole.extremes().empty() ? whole.unit() : std::max(whole.unit(), unit_of(low_rank, context));
  const auto packed = [&](ConstMatrixView matrix) {
    require(matrix.rows == layout.rows() && matrix.columns == layout.columns(),
            "L and S must have the shape of the matrix");
    Entries<double> entries(layout);
    layout.pack(matrix, 1 / unit, 0, entries.data(), context);
    return entries;
  };
  const std::vector<size_t> hidden = hidden_positions(whole, hold_out);
  const Fit fit{packed(low_rank), packed(sparse), {}, unit, 0, 0, true};
  return Assessor(whole, hidden, hold_out.error_with_sparse, context).assess(fit);
}

}  // namespace gensvm_pcp::pcp
