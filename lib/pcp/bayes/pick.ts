import { Pacer } from '../../base/pacing';
import { RGenerator } from '../../random/generator';
import { ACQUISITIONS, type AcquisitionName } from './acquisition';
import { GaussianProcess, type Hyperparameters } from './gaussian-process';
import { distance, type Axis } from './space';

/** A row of the grid by its index, and its error: null if it failed. */
export type Observation = [row: number, error: number | null];

interface Terms {
  acquisition: AcquisitionName;
  seed: number;
}

/** A handful of scores cannot settle the hyperparameters, so several likely sets are averaged. */
const MODELS = { drawn: 32, kept: 4 };
/** The prior: log-normal lengths in units of an axis, and a log-uniform nugget. */
const LENGTH = { median: 0.5, logDeviation: 0.4 };
const NUGGET = { least: 1e-5, most: 3e-2 };
/** The work grows with the cube of this. */
const MOST_OBSERVATIONS = 120;
/** Errors that differ by less than this share are equal, as far as the solvers can tell. */
const TIE = 1e-4;
/**
 * PCP's errors have plateaus, along which the model would walk for ever. So each tie with the best
 * raises what counts as an improvement by this many standard deviations.
 */
const MARGIN_PER_TIE = 0.6;

/**
 * Errors as the model sees them: standardised ranks, so that a fit that blew up cannot flatten the
 * rest. A failed setting ranks last. Null if all are equal.
 */
function standardise(errors: readonly (number | null)[]): number[] | null {
  const levels: number[] = [];
  for (const error of errors.filter((value) => value !== null).sort((a, b) => a - b)) {
    if (error > (levels.at(-1) ?? -1) * (1 + TIE)) levels.push(error);
  }
  const ranks = errors.map((error) =>
    error === null ? levels.length : levels.findLastIndex((level) => level <= error),
  );
  const mean = ranks.reduce((sum, rank) => sum + rank, 0) / ranks.length;
  const spread = Math.hypot(...ranks.map((rank) => rank - mean)) / Math.sqrt(ranks.length);
  return spread > 0 ? ranks.map((rank) => (rank - mean) / spread) : null;
}

/** Of a long table: the better half of the allowance, and an even sample of the rest. */
function thin(observations: readonly Observation[]): readonly Observation[] {
  if (observations.length <= MOST_OBSERVATIONS) return observations;
  const half = MOST_OBSERVATIONS / 2;
  const sorted = observations.toSorted(
    ([, a], [, b]) => (a ?? Number.MAX_VALUE) - (b ?? Number.MAX_VALUE),
  );
  const stride = (sorted.length - half) / half;
  const rest = Array.from({ length: half }, (_, i) => sorted[half + Math.floor(i * stride)]);
  return [...sorted.slice(0, half), ...rest];
}

function drawHyperparameters(axes: readonly Axis[], generator: RGenerator): Hyperparameters {
  return {
    lengths: axes.map(() => LENGTH.median * Math.exp(LENGTH.logDeviation * generator.normal())),
    nugget: NUGGET.least * (NUGGET.most / NUGGET.least) ** generator.uniform(),
  };
}

async function worthByModel(
  axes: readonly Axis[],
  [rows, values]: [number[], number[]],
  { acquisition, seed }: Terms,
): Promise<(row: number) => number> {
  const generator = new RGenerator((seed + rows.length) % 2 ** 31);
  const drawn = await new Pacer().map(
    new Array(MODELS.drawn),
    () => new GaussianProcess(axes, rows, values, drawHyperparameters(axes, generator)),
  );
  const models = drawn.sort((a, b) => b.logLikelihood - a.logLikelihood).slice(0, MODELS.kept);
  const weights = models.map((model) => Math.exp(model.logLikelihood - models[0].logLikelihood));
  const best = Math.min(...values);
  const target = best - MARGIN_PER_TIE * (values.filter((value) => value === best).length - 1);
  const value = ACQUISITIONS[acquisition];
  return (row) =>
    models.reduce((sum, model, m) => sum + weights[m] * value(model.predict(row), target), 0);
}

function worthByDistance(axes: readonly Axis[], rows: number[]): (row: number) => number {
  const lengths = axes.map(() => 1);
  return (row) => Math.min(...rows.map((other) => distance(axes, lengths, row, other)));
}

/** The untried row that the acquisition likes best; while all errors are equal, the farthest. */
export async function pickRow(
  axes: readonly Axis[],
  scored: readonly Observation[],
  untried: readonly number[],
  terms: Terms,
): Promise<number> {
  const observations = thin(scored);
  const rows = observations.map(([row]) => row);
  const values = standardise(observations.map(([, error]) => error));
  const worthOf = values
    ? await worthByModel(axes, [rows, values], terms)
    : worthByDistance(axes, rows);
  const worth = await new Pacer().map(untried, worthOf);
  return untried[worth.reduce((most, value, i) => (value > worth[most] ? i : most), 0)];
}
