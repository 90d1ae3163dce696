import { Pacer } from '../../base/pacing';
import { RGenerator } from '../../random/generator';
import { ACQUISITIONS, type AcquisitionName } from './acquisition';
import { GaussianProcess, type Hyperparameters } from './gaussian-process';
import type { Axis } from './space';

/** A row of the grid by its index, and its error: null if it failed. */
export type Observation = [row: number, error: number | null];

/** A handful of scores cannot settle the hyperparameters, so several likely sets are averaged. */
const MODELS = { drawn: 96, kept: 8 };
/** The prior: log-normal lengths in units of an axis, and a log-uniform nugget. */
const LENGTH = { median: 0.5, logDeviation: 0.8 };
const NUGGET = { least: 1e-5, most: 3e-2 };
/** The work grows with the cube of this. */
const MOST_OBSERVATIONS = 120;
/** Errors within this share of the typical excess over the least are modelled as they are. */
const LINEAR_SHARE = 0.3;

/**
 * Errors as the model sees them. A logarithm of the excess over the least keeps one fit that blew up
 * from flattening the rest, and a failed setting counts as the worst. Null if they do not differ.
 */
function standardise(errors: readonly (number | null)[]): number[] | null {
  const sorted = errors.filter((error) => error !== null).sort((a, b) => a - b);
  const excesses = sorted.map((error) => error - sorted[0]).filter((excess) => excess > 0);
  const typical = excesses[(excesses.length - 1) >> 1] ?? 1;
  const worst = excesses.at(-1) ?? 1;
  const logs = errors.map((error) =>
    Math.log1p((error === null ? worst : error - sorted[0]) / (LINEAR_SHARE * typical)),
  );
  const mean = logs.reduce((sum, value) => sum + value, 0) / logs.length;
  const spread = Math.hypot(...logs.map((value) => value - mean)) / Math.sqrt(logs.length);
  return spread > 1e-9 ? logs.map((value) => (value - mean) / spread) : null;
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

/** The untried row that the acquisition likes best, or a random one while nothing is known. */
export async function pickRow(
  axes: readonly Axis[],
  scored: readonly Observation[],
  untried: readonly number[],
  { acquisition, seed }: { acquisition: AcquisitionName; seed: number },
): Promise<number> {
  const generator = new RGenerator((seed + scored.length) % 2 ** 31);
  const observations = thin(scored);
  const values = standardise(observations.map(([, error]) => error));
  if (!values) return untried[generator.sample(untried.length, 1)[0]];

  const pacer = new Pacer();
  const rows = observations.map(([row]) => row);
  const drawn = await pacer.map(
    new Array(MODELS.drawn),
    () => new GaussianProcess(axes, rows, values, drawHyperparameters(axes, generator)),
  );
  const models = drawn.sort((a, b) => b.logLikelihood - a.logLikelihood).slice(0, MODELS.kept);
  const weights = models.map((model) => Math.exp(model.logLikelihood - models[0].logLikelihood));
  const best = Math.min(...values);
  const worth = await pacer.map(untried, (row) =>
    models.reduce(
      (sum, model, m) => sum + weights[m] * ACQUISITIONS[acquisition](model.predict(row), best),
      0,
    ),
  );
  return untried[worth.reduce((most, value, i) => (value > worth[most] ? i : most), 0)];
}
