#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "pcp/fit/assessment.h"
#include "pcp/solvers/rrmc.h"
#include "pcp/splitting/splitting.h"

namespace gensvm_pcp::pcp {

enum class Solver { root_pcp, root_pcp_noncvx, rrmc };

// Each solver reads the part that concerns it.
struct Setting {
  Loss loss;
  Stopping stopping;
  size_t rank = 0;
  double eta = 0;
  Stages stages;
};

struct HoldOut {
  // Row-major indices.
  std::vector<int32_t> hidden;
  // Whether the error is that of L + S rather than of L.
  bool error_with_sparse = false;
};

// A chain of settings, fitted in order with the same entries hidden.
struct Task {
  Solver solver = Solver::root_pcp;
  std::vector<Setting> settings;
  HoldOut hold_out;
  bool keep_matrices = false, find_patterns = false, keep_objectives = false;
};

struct Report {
  Assessment assessment;
  double objective;
  size_t iterations;
  bool converged;
  // Row-major, if the task keeps them.
  Entries<double> low_rank, sparse;
  // Only for a setting's last report, if the task asks for them.
  Patterns patterns;
  std::vector<double> objectives;
};

// A setting's reports, or why there are none.
struct Outcome {
  std::vector<Report> reports;
  std::string failure;
};

std::vector<Outcome> run_task(const Observations& whole, const Task& task, Context& context);

// Judges a decomposition that was made elsewhere.
Assessment assess_given(const Observations& whole, const HoldOut& hold_out,
                        ConstMatrixView low_rank, ConstMatrixView sparse, Context& context);

}  // namespace gensvm_pcp::pcp
