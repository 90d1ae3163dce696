// Limited-memory BFGS, for a smooth convex function of a few hundred numbers.
import { dot } from '../../base/dot';
import type { Steps } from '../../base/steps';

/** Returns the value at `point`, and writes the gradient. */
export type Objective = (point: Float64Array, gradient: Float64Array) => Steps<number>;

interface Move {
  step: Float64Array;
  gradientChange: Float64Array;
  curvature: number;
}

const MOVES_KEPT = 20;
const MOST_ITERATIONS = 300;
const MOST_HALVINGS = 40;
const SUFFICIENT_DECREASE = 1e-4;
/** Of the value. The sampling error of a calibration is far larger. */
const TOLERANCE = 1e-7;

function addScaled(to: Float64Array, factor: number, from: Float64Array): Float64Array {
  for (let i = 0; i < to.length; i++) to[i] += factor * from[i];
  return to;
}

/** The two-loop recursion. `moves` has the latest first. */
function descentDirection(gradient: Float64Array, moves: readonly Move[]): Float64Array {
  const direction = gradient.map((value) => -value);
  const shares = moves.map(({ step, gradientChange, curvature }) => {
    const share = dot(step, direction) / curvature;
    addScaled(direction, -share, gradientChange);
    return share;
  });
  const [last] = moves;
  const scale = last ? last.curvature / dot(last.gradientChange, last.gradientChange) : 1;
  direction.forEach((value, i) => (direction[i] = scale * value));
  for (let i = moves.length - 1; i >= 0; i--) {
    const { step, gradientChange, curvature } = moves[i];
    addScaled(direction, shares[i] - dot(gradientChange, direction) / curvature, step);
  }
  return direction;
}

export function* minimise(objective: Objective, start: Float64Array): Steps<Float64Array> {
  const evaluate = function* (point: Float64Array) {
    const gradient = new Float64Array(point.length);
    return { point, gradient, value: yield* objective(point, gradient) };
  };
  const moves: Move[] = [];
  let here = yield* evaluate(start);
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const direction = descentDirection(here.gradient, moves);
    const slope = dot(here.gradient, direction);
    if (-slope <= TOLERANCE * here.value) break;
    let next = here;
    for (let halvings = 0; next === here; halvings++) {
      if (halvings === MOST_HALVINGS) return here.point;
      const length = 2 ** -halvings;
      const trial = yield* evaluate(addScaled(here.point.slice(), length, direction));
      if (trial.value <= here.value + SUFFICIENT_DECREASE * length * slope) next = trial;
    }
    const step = addScaled(next.point.slice(), -1, here.point);
    const gradientChange = addScaled(next.gradient.slice(), -1, here.gradient);
    const curvature = dot(step, gradientChange);
    if (curvature > 0) moves.unshift({ step, gradientChange, curvature });
    moves.splice(MOVES_KEPT);
    here = next;
  }
  return here.point;
}
