// The loops of HingeChunk, a vector of rows at a time. A hinge's "shortfall" is 1 − margin.

GENSVM_PCP_INLINE Vec as_label(size_t label) { return splat(static_cast<int32_t>(label)); }

GENSVM_PCP_INLINE Vec only(Bits where, Vec v) { return (Vec)(where & (Bits)v); }

// Each row's value for its own class. That of the last class is 0.
GENSVM_PCP_INLINE Vec own_value(ConstMatrixView values, size_t i, Vec labels) {
  Vec own{}, label{};
  for (size_t j = 0; j < values.rows; ++j, label += 1.0) {
    own += only((Bits)(labels == label), load(values.row(j) + i));
  }
  return own;
}

GENSVM_PCP_INLINE Vec margin(Vec own, const double* rival, Vec labels, Vec label) {
  return own - only(~(Bits)(labels == label), load(rival));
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
    const Vec up_to_width = only((Bits)(shortfall <= width), splat(inverse_width));
    return only((Bits)(shortfall > -kCornerTolerance), up_to_width);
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

// Within a few ulp, for positive normal x.
GENSVM_PCP_INLINE Vec inverse_cube_root(Vec x) {
  // A double's bits rise with its logarithm, so these less a third of x's are within 4% of the
  // root.
  constexpr int64_t kGuessBits = 0x553ef0ff289dd796;
  using Unsigned = uint64_t __attribute__((vector_size(sizeof(Vec))));
  Unsigned third = (Unsigned)x >> 2;
  GENSVM_PCP_UNROLL
  for (int shift = 2; shift <= 8; shift *= 2) third += third >> shift;
  Vec root = (Vec)(kGuessBits - (Bits)third);
  // Each round takes the series of (1 − error)^(−1/3) to the fourth power of the error.
  GENSVM_PCP_UNROLL
  for (int round = 0; round < 2; ++round) {
    const Vec error = 1.0 - (x * root) * (root * root), square = error * error;
    const Vec series = (1.0 / 3 + error * (2.0 / 9)) + square * (14.0 / 81 + error * (35.0 / 243));
    root += (root * error) * series;
  }
  return root;
}

// h^(p − 1)
template <Norm norm>
GENSVM_PCP_INLINE Vec emphasis(Vec hinge, double p) {
  if constexpr (norm == Norm::two) return hinge;
  if constexpr (norm == Norm::three_halves) return vsqrt(hinge);
  return power(hinge, p - 1);
}

// The labels of a vector of rows, and their scores for their own class along the line.
struct OwnClass {
  Vec labels, score, change;
};

GENSVM_PCP_INLINE OwnClass own_class(const int32_t* labels, const Line& line, size_t i) {
  OwnClass own{load_as_doubles(labels + i), Vec{}, Vec{}};
  Vec label{};
  for (size_t j = 0; j < line.contrasts.rows; ++j, label += 1.0) {
    const Bits is_own = (Bits)(own.labels == label);
    own.score += only(is_own, load(line.contrasts.row(j) + i));
    own.change += only(is_own, load(line.change.row(j) + i));
  }
  return own;
}

// Each row's p-norm, and the factors that its derivatives share, for the rows of one chunk.
struct RowNorms {
  Vec value[kMostChunkRows / kLanes], share[kMostChunkRows / kLanes];
  Vec extra_bend[kMostChunkRows / kLanes], own_change[kMostChunkRows / kLanes];
};

// Leaves Σ h^p as each row's value, each hinge's shortfall in `stiffness` and its emphasis in
// `forces`.
template <Norm norm>
GENSVM_PCP_INLINE void sum_powers(const HingeChunk& chunk, const Line& line, Huber huber,
                                  RowNorms& norms) {
  const MatrixView emphases = chunk.forces, shortfalls = chunk.stiffness;
  const int32_t* labels = chunk.labels;
  const double p = chunk.p;
  for (size_t i = 0, at = 0; i < chunk.count; i += kLanes, ++at) {
    const OwnClass own = own_class(labels, line, i);
    Vec sum{}, positive{}, label{};
    for (size_t j = 0; j < line.contrasts.rows; ++j, label += 1.0) {
      const Vec shortfall =
          1.0 - margin(own.score, line.contrasts.row(j) + i, own.labels, label) -
          line.step * margin(own.change, line.change.row(j) + i, own.labels, label);
      const Vec hinge = huber.value(shortfall), stress = emphasis<norm>(hinge, p);
      store(shortfalls.row(j) + i, shortfall);
      store(emphases.row(j) + i, stress);
      sum += stress * hinge;
      positive += only((Bits)(hinge > 0.0), splat(1));
    }
    norms.value[at] = sum;
    // A lone hinge is its own norm. Saying so keeps rounding from giving it curvature.
    norms.extra_bend[at] = only((Bits)(positive > 1.0), splat(p - 1));
    norms.own_change[at] = own.change;
  }
}

// In a loop of their own, the long chains of these roots and divisions overlap from row to row.
template <Norm norm>
GENSVM_PCP_INLINE void take_roots(const HingeChunk& chunk, RowNorms& norms) {
  const double *all_weights = chunk.weights, inverse_p = 1 / chunk.p;
  double* coupling = chunk.coupling;
  const Vec tiny = splat(std::numeric_limits<double>::min());
  for (size_t i = 0, at = 0; i < chunk.count; i += kLanes, ++at) {
    const Vec sum = vmax(norms.value[at], tiny), weights = load(all_weights + i);
    // sum^(1/p − 1)
    const Vec ratio = norm == Norm::two            ? 1.0 / vsqrt(sum)
                      : norm == Norm::three_halves ? inverse_cube_root(sum)
                                                   : vexp((inverse_p - 1) * vlog(sum));
    norms.value[at] *= ratio;
    norms.share[at] = weights * ratio;
    store(coupling + i, only((Bits)(weights > 0.0),
                             norms.extra_bend[at] / vmax(weights * norms.value[at], tiny)));
  }
}

template <Norm norm, bool IsCushioned>
GENSVM_PCP_INLINE LinePoint differentiate(const HingeChunk& chunk, const Line& line, Huber huber,
                                          Cushion cushion, const RowNorms& norms,
                                          HingeChunk::Counts& counts) {
  constexpr bool kIsCoupled = norm != Norm::one;
  const size_t last = line.contrasts.rows;
  const MatrixView forces = chunk.forces, stiffness = chunk.stiffness;
  const int32_t* labels = chunk.labels;
  const double *all_weights = chunk.weights, *coupling = chunk.coupling;
  uint8_t *active = chunk.active, *curved = chunk.curved;
  Vec value{}, slope{}, curvature{};
  size_t active_count = 0, curved_count = 0;

  for (size_t i = 0, at = 0; i < chunk.count; i += kLanes, ++at) {
    const Vec weights = load(all_weights + i);
    const OwnClass own = kIsCoupled
                             ? OwnClass{load_as_doubles(labels + i), Vec{}, norms.own_change[at]}
                             : own_class(labels, line, i);
    Vec row_value = kIsCoupled ? norms.value[at] : Vec{};
    Vec total_pull{}, pull_on_last{}, total_stiffness{}, row_slope{}, row_curvature{}, label{};
    for (size_t j = 0; j < last; ++j, label += 1.0) {
      const Vec margin_change = margin(own.change, line.change.row(j) + i, own.labels, label);
      const Vec shortfall =
          kIsCoupled ? load(stiffness.row(j) + i)
                     : 1.0 - margin(own.score, line.contrasts.row(j) + i, own.labels, label) -
                           line.step * margin_change;
      Vec share = weights;
      Vec bend = IsCushioned ? huber.cushioned_bend(shortfall, cushion, weights, margin_change)
                             : huber.bend(shortfall);
      if constexpr (kIsCoupled) {
        share = norms.extra_bend[at] > 0.0 ? norms.share[at] * load(forces.row(j) + i) : weights;
        bend +=
            norms.extra_bend[at] / vmax(shortfall - 0.5 * huber.width, splat(0.5 * huber.width));
      } else {
        row_value += huber.value(shortfall);
      }
      const Vec pull = share * huber.steepness(shortfall), stiff = share * bend;
      const Bits is_own = (Bits)(own.labels == label);
      store(forces.row(j) + i, only(~is_own, pull));
      store(stiffness.row(j) + i, stiff);
      total_pull += pull;
      pull_on_last += only(is_own, pull);
      total_stiffness += stiff;
      row_slope -= pull * margin_change;
      row_curvature += stiff * margin_change * margin_change;
    }
    store(forces.row(last) + i, own.labels == label ? -total_pull : pull_on_last);
    label = Vec{};
    for (size_t j = 0; j < last; ++j, label += 1.0) {
      const Vec on_own = only((Bits)(own.labels == label), total_pull);
      store(forces.row(j) + i, load(forces.row(j) + i) - on_own);
    }
    if constexpr (kIsCoupled) row_curvature -= load(coupling + i) * row_slope * row_slope;
    value += weights * row_value;
    slope += row_slope;
    curvature += row_curvature;

    const unsigned weighted = nonzero_lanes(weights);
    const unsigned active_lanes = weighted & nonzero_lanes(total_pull);
    const unsigned curved_lanes = weighted & nonzero_lanes(total_stiffness);
    active[i / kLanes] = static_cast<uint8_t>(active_lanes);
    curved[i / kLanes] = static_cast<uint8_t>(curved_lanes);
    active_count += count_lanes(active_lanes);
    curved_count += count_lanes(curved_lanes);
  }
  counts = {active_count, curved_count};
  return {sum_lanes(value), sum_lanes(slope), sum_lanes(curvature)};
}

template <Norm norm>
LinePoint evaluate(const HingeChunk& given_chunk, const Line& given_line, Cushion cushion,
                   HingeChunk::Counts& counts) {
  // Copies that no store can change stay in registers.
  const HingeChunk chunk = given_chunk;
  const Line line = given_line;
  const Huber huber{chunk.kappa + 1, 1 / (chunk.kappa + 1)};
  RowNorms norms;
  if constexpr (norm != Norm::one) {
    sum_powers<norm>(chunk, line, huber, norms);
    take_roots<norm>(chunk, norms);
  }
  return cushion.size > 0 ? differentiate<norm, true>(chunk, line, huber, cushion, norms, counts)
                          : differentiate<norm, false>(chunk, line, huber, cushion, norms, counts);
}

void list_rows(const HingeChunk& chunk, const uint8_t* marks, ChunkRows& listed) {
  const size_t rows = chunk.count;
  size_t count = 0;
  for (size_t i = 0; i < rows; i += kLanes) {
    const unsigned lanes = marks[i / kLanes];
    store_positions(listed.index + count, lanes, static_cast<int32_t>(i));
    count += count_lanes(lanes);
  }
  listed.count = count;
  listed.first = chunk.first;
}

GENSVM_PCP_INLINE Vec coupling_at(const HingeChunk& chunk, size_t i) {
  return chunk.p > 1 ? load(chunk.coupling + i) : Vec{};
}

void apply_hessian(const HingeChunk& given, MatrixView values) {
  const HingeChunk chunk = given;
  const ConstMatrixView forces = chunk.forces, stiffness = chunk.stiffness;
  for (size_t i = 0; i < chunk.count; i += kLanes) {
    const Vec labels = load_as_doubles(chunk.labels + i), own = own_value(values, i, labels);
    Vec total{}, along_gradient{}, label{};
    for (size_t j = 0; j < values.rows; ++j, label += 1.0) {
      along_gradient += load(forces.row(j) + i) * load(values.row(j) + i);
      const Vec pull = load(stiffness.row(j) + i) * margin(own, values.row(j) + i, labels, label);
      store(values.row(j) + i, -pull);
      total += pull;
    }
    along_gradient *= coupling_at(chunk, i);
    label = Vec{};
    for (size_t j = 0; j < values.rows; ++j, label += 1.0) {
      const Vec uncoupled = labels == label ? total : load(values.row(j) + i);
      store(values.row(j) + i, uncoupled - along_gradient * load(forces.row(j) + i));
    }
  }
}

void hessian_diagonal(const HingeChunk& chunk, MatrixView diagonal) {
  const ConstMatrixView forces = chunk.forces, stiffness = chunk.stiffness;
  for (size_t i = 0; i < chunk.count; i += kLanes) {
    const Vec labels = load_as_doubles(chunk.labels + i), coupling = coupling_at(chunk, i);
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

void edge_weights(const HingeChunk& chunk, size_t a, size_t b, ChunkRows& listed, double* weights) {
  const double *force_a = chunk.forces.row(a), *force_b = chunk.forces.row(b);
  const double* against_a = chunk.stiffness.row(a);
  const double* against_b = b < chunk.stiffness.rows ? chunk.stiffness.row(b) : against_a;
  const int32_t* all_labels = chunk.labels;
  const double* coupling = chunk.coupling;
  const bool is_coupled = chunk.p > 1;
  const Vec label_a = as_label(a), label_b = as_label(b);
  const size_t rows = chunk.count;
  size_t count = 0;
  for (size_t i = 0; i < rows; i += kLanes) {
    const Vec labels = load_as_doubles(all_labels + i);
    Vec weight = only((Bits)(labels == label_a), load(against_b + i)) +
                 only((Bits)(labels == label_b), load(against_a + i));
    if (is_coupled) weight += load(coupling + i) * load(force_a + i) * load(force_b + i);
    const unsigned lanes = nonzero_lanes(weight);
    store(weights + i, weight);
    store_positions(listed.index + count, lanes, static_cast<int32_t>(i));
    count += count_lanes(lanes);
  }
  listed.count = count;
  listed.first = chunk.first;
}

bool leaves_zone(const HingeChunk& chunk, const Line& line) {
  const Huber huber{chunk.kappa + 1, 1};
  // Under a norm with p > 1, a hinge's curvature fades with its shortfall before it leaves.
  const double kept_share = chunk.p > 1 ? 0.8 : 0;
  for (size_t i = 0; i < chunk.count; i += kLanes) {
    const OwnClass own = own_class(chunk.labels, line, i);
    Bits leaves{};
    Vec label{};
    for (size_t j = 0; j < line.contrasts.rows; ++j, label += 1.0) {
      const Vec before = 1.0 - margin(own.score, line.contrasts.row(j) + i, own.labels, label);
      const Vec after =
          before - line.step * margin(own.change, line.change.row(j) + i, own.labels, label);
      const Bits fades = (Bits)(after < kept_share * before - kCornerTolerance);
      leaves |= (Bits)(only(~fades, huber.bend(after)) < huber.bend(before));
    }
    if (nonzero_lanes(only(leaves, load(chunk.weights + i))) != 0) return true;
  }
  return false;
}
