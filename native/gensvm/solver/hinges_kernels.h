// The loops of Hinges, a vector of rows at a time. A hinge's "shortfall" is 1 − margin.

GENSVM_PCP_INLINE Vec as_label(size_t label) { return splat(static_cast<int32_t>(label)); }

// Each row's value for its own class. That of the last class is 0.
GENSVM_PCP_INLINE Vec own_value(ConstMatrixView values, size_t i, Vec labels) {
  Vec own{}, label{};
  for (size_t j = 0; j < values.rows; ++j, label += 1.0) {
    own = labels == label ? load(values.row(j) + i) : own;
  }
  return own;
}

GENSVM_PCP_INLINE Vec margin(Vec own, const double* rival, Vec labels, Vec label) {
  return labels == label ? own : own - load(rival);
}

// The Huber hinge, quadratic over `width` = κ + 1.
struct Huber {
  double width, inverse_width;

  GENSVM_PCP_INLINE Vec clamp(Vec shortfall) const {
    return vmin(vmax(shortfall, Vec{}), splat(width));
  }
  GENSVM_PCP_INLINE Vec steepness(Vec shortfall) const { return clamp(shortfall) * inverse_width; }
  GENSVM_PCP_INLINE Vec value(Vec shortfall) const {
    return steepness(shortfall) * (shortfall - 0.5 * clamp(shortfall));
  }
  GENSVM_PCP_INLINE Vec bend(Vec shortfall) const {
    const Vec up_to_width = shortfall <= width ? splat(inverse_width) : Vec{};
    return shortfall > -kCornerTolerance ? up_to_width : Vec{};
  }
  GENSVM_PCP_INLINE Vec cushioned_bend(Vec shortfall, Cushion cushion, Vec weights,
                                       Vec margin_change) const {
    const Vec outside = shortfall - clamp(shortfall);
    // A hinge that the last step moved away from its zone must stay free to go on.
    const Vec size =
        outside * margin_change < 0.0 ? splat(0.1 * cushion.size) : splat(cushion.size);
    const Vec lent = size / (cushion.size * width + weights * outside * outside);
    return weights * lent > cushion.least ? vmax(lent, bend(shortfall)) : bend(shortfall);
  }
};

GENSVM_PCP_INLINE Vec power(Vec base, double exponent) {
  return base > 0.0 ? vexp(exponent * vlog(vmax(base, splat(1e-300)))) : Vec{};
}

// h^(p − 1)
template <Norm norm>
GENSVM_PCP_INLINE Vec emphasis(Vec hinge, double p) {
  if constexpr (norm == Norm::two) return hinge;
  if constexpr (norm == Norm::three_halves) return vsqrt(hinge);
  return power(hinge, p - 1);
}

// A row's p-norm, and the factors that its derivatives share.
struct RowNorm {
  Vec value, share, extra_bend, coupling;
};

// Leaves each hinge's emphasis in `forces`.
template <Norm norm>
GENSVM_PCP_INLINE RowNorm row_norm(double p, Huber huber, ConstMatrixView shortfalls,
                                   MatrixView forces, size_t i, Vec weights) {
  Vec sum{}, positive{};
  for (size_t j = 0; j < shortfalls.rows; ++j) {
    const Vec hinge = huber.value(load(shortfalls.row(j) + i));
    const Vec stress = emphasis<norm>(hinge, p);
    store(forces.row(j) + i, stress);
    sum += stress * hinge;
    positive = hinge > 0.0 ? positive + 1.0 : positive;
  }
  const Vec value = norm == Norm::two ? vsqrt(sum) : power(sum, 1 / p);
  // A lone hinge is its own norm. Saying so keeps rounding from giving it curvature.
  const Vec extra_bend = positive > 1.0 ? splat(p - 1) : Vec{};
  const Vec tiny = splat(std::numeric_limits<double>::min());
  const Vec coupling = weights > 0.0 ? extra_bend / vmax(weights * value, tiny) : Vec{};
  return {value, weights * value / vmax(sum, tiny), extra_bend, coupling};
}

template <Norm norm>
LinePoint evaluate(HingeState& state, RowRange rows, ConstMatrixView contrasts,
                   ConstMatrixView change, double step, int32_t* active, int32_t* curved,
                   Hinges::Counts& counts) {
  const size_t last = contrasts.rows;
  const double p = state.p;
  const Cushion cushion = state.cushion;
  const Huber huber{state.kappa + 1, 1 / (state.kappa + 1)};
  const MatrixView forces = state.forces, stiffness = state.stiffness;
  const double *all_labels = state.labels.data(), *all_weights = state.weights.data();
  double* coupling = state.coupling.data();
  Vec value{}, slope{}, curvature{};
  size_t active_count = 0, curved_count = 0;

  for (size_t i = rows.begin; i < rows.end; i += kLanes) {
    const Vec labels = load(all_labels + i), weights = load(all_weights + i);
    const Vec own = own_value(contrasts, i, labels), own_change = own_value(change, i, labels);
    // The shortfalls wait in `stiffness` until each is replaced below.
    Vec label{};
    for (size_t j = 0; j < last; ++j, label += 1.0) {
      const Vec shortfall = 1.0 - margin(own, contrasts.row(j) + i, labels, label);
      store(stiffness.row(j) + i,
            shortfall - step * margin(own_change, change.row(j) + i, labels, label));
    }
    RowNorm row{};
    if constexpr (norm != Norm::one) row = row_norm<norm>(p, huber, stiffness, forces, i, weights);

    Vec total_pull{}, pull_on_last{}, total_stiffness{}, row_slope{};
    label = Vec{};
    for (size_t j = 0; j < last; ++j, label += 1.0) {
      const Vec shortfall = load(stiffness.row(j) + i), hinge = huber.value(shortfall);
      Vec share = weights, bend = huber.bend(shortfall);
      if (cushion.size > 0)
        bend = huber.cushioned_bend(shortfall, cushion, weights,
                                    margin(own_change, change.row(j) + i, labels, label));
      if constexpr (norm == Norm::one) {
        row.value += hinge;
      } else {
        share = row.extra_bend > 0.0 ? row.share * load(forces.row(j) + i) : weights;
        bend += row.extra_bend / vmax(hinge, splat(0.5 * huber.width));
      }
      const Vec pull = share * huber.steepness(shortfall), stiff = share * bend;
      const Vec margin_change = margin(own_change, change.row(j) + i, labels, label);
      store(forces.row(j) + i, pull);
      store(stiffness.row(j) + i, stiff);
      total_pull += pull;
      pull_on_last = labels == label ? pull : pull_on_last;
      total_stiffness += stiff;
      row_slope -= pull * margin_change;
      curvature += stiff * margin_change * margin_change;
    }
    store(forces.row(last) + i, pull_on_last);
    label = Vec{};
    for (size_t j = 0; j <= last; ++j, label += 1.0) {
      store(forces.row(j) + i, labels == label ? -total_pull : load(forces.row(j) + i));
    }
    if constexpr (norm != Norm::one) {
      store(coupling + i, row.coupling);
      curvature -= row.coupling * row_slope * row_slope;
    }
    value += weights * row.value;
    slope += row_slope;

    double unused[kLanes];
    const auto first = static_cast<int32_t>(i);
    active_count +=
        append_nonzero(weights > 0.0 ? total_pull : Vec{}, first, unused, active + active_count);
    curved_count += append_nonzero(weights > 0.0 ? total_stiffness : Vec{}, first, unused,
                                   curved + curved_count);
  }
  counts = {active_count, curved_count};
  return {sum_lanes(value), sum_lanes(slope), sum_lanes(curvature)};
}

void apply_hessian(const HingeState& state, RowRange rows, MatrixView values) {
  const ConstMatrixView forces = state.forces, stiffness = state.stiffness;
  for (size_t i = rows.begin; i < rows.end; i += kLanes) {
    const Vec labels = load(state.labels.data() + i), own = own_value(values, i, labels);
    Vec total{}, along_gradient{}, label{};
    for (size_t j = 0; j < values.rows; ++j, label += 1.0) {
      along_gradient += load(forces.row(j) + i) * load(values.row(j) + i);
      const Vec pull = load(stiffness.row(j) + i) * margin(own, values.row(j) + i, labels, label);
      store(values.row(j) + i, -pull);
      total += pull;
    }
    along_gradient *= load(state.coupling.data() + i);
    label = Vec{};
    for (size_t j = 0; j < values.rows; ++j, label += 1.0) {
      const Vec uncoupled = labels == label ? total : load(values.row(j) + i);
      store(values.row(j) + i, uncoupled - along_gradient * load(forces.row(j) + i));
    }
  }
}

void hessian_diagonal(const HingeState& state, RowRange rows, MatrixView diagonal) {
  const ConstMatrixView forces = state.forces, stiffness = state.stiffness;
  for (size_t i = rows.begin; i < rows.end; i += kLanes) {
    const Vec labels = load(state.labels.data() + i), coupling = load(state.coupling.data() + i);
    Vec total{};
    for (size_t j = 0; j < stiffness.rows; ++j) total += load(stiffness.row(j) + i);
    for (size_t k = 0; k < forces.rows; ++k) {
      const Vec as_rival =
          k < stiffness.rows ? load(stiffness.row(k) + i) : own_value(stiffness, i, labels);
      const Vec force = load(forces.row(k) + i);
      const Vec entry = (labels == as_label(k) ? total : as_rival) - coupling * force * force;
      store(diagonal.row(k) + i, vmax(entry, Vec{}));
    }
  }
}

size_t edge_weights(const HingeState& state, RowRange rows, size_t a, size_t b, int32_t* listed,
                    double* weights) {
  const double *force_a = state.forces.row(a), *force_b = state.forces.row(b);
  const double* against_a = state.stiffness.row(a);
  const double* against_b = b < state.stiffness.rows() ? state.stiffness.row(b) : against_a;
  const double *all_labels = state.labels.data(), *coupling = state.coupling.data();
  const Vec label_a = as_label(a), label_b = as_label(b);
  size_t count = 0;
  for (size_t i = rows.begin; i < rows.end; i += kLanes) {
    const Vec labels = load(all_labels + i);
    Vec weight = labels == label_a ? load(against_b + i) : Vec{};
    weight = labels == label_b ? load(against_a + i) : weight;
    weight += load(coupling + i) * load(force_a + i) * load(force_b + i);
    count += append_nonzero(weight, static_cast<int32_t>(i), weights + count, listed + count);
  }
  return count;
}

bool leaves_zone(const HingeState& state, RowRange rows, ConstMatrixView contrasts,
                 ConstMatrixView change, double step) {
  const Huber huber{state.kappa + 1, 1};
  // Under a norm with p > 1, a hinge's curvature fades with its shortfall before it leaves.
  const double kept_share = state.p > 1 ? 0.8 : 0;
  Vec left{};
  for (size_t i = rows.begin; i < rows.end; i += kLanes) {
    const Vec labels = load(state.labels.data() + i), weights = load(state.weights.data() + i);
    const Vec own = own_value(contrasts, i, labels), own_change = own_value(change, i, labels);
    Vec label{};
    for (size_t j = 0; j < contrasts.rows; ++j, label += 1.0) {
      const Vec before = 1.0 - margin(own, contrasts.row(j) + i, labels, label);
      const Vec after = before - step * margin(own_change, change.row(j) + i, labels, label);
      const Vec fading = after < kept_share * before - kCornerTolerance ? Vec{} : huber.bend(after);
      left = fading < huber.bend(before) ? left + weights : left;
    }
  }
  return sum_lanes(left) > 0;
}
