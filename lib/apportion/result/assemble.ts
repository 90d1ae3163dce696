import type { Matrix } from 'ml-matrix';
import { dot } from '../../base/dot';
import type { Dense } from '../../base/matrices';
import { indices } from '../../base/order';
import type { Steps } from '../../base/steps';
import { numbersOf } from '../../input/lazy-matrix';
import { meanOf, norm } from '../../patterns/data/columns';
import { emptyMatrix } from '../../patterns/data/samples';
import { aboutLevels, levelsOf } from '../../patterns/model/levels';
import { columnOf } from '../../patterns/model/sources';
import { rearranged } from '../../patterns/model/transform';
import { sortedColumn } from '../../pcp/tools/columns';
import type { Input } from '../data/input';
import { expectedQ } from '../fit/count';
import { inOrder, USUAL, type Inquiry } from '../investigate';
import type { Asked } from '../options';
import { shareOfSpecies } from './answer';
import { choicesIn, doubtsIn } from './remarks';
import { ApportionResult, type CountTried, type SpeciesFigures } from './result';
import { apportioned, asLazy, transposeOf } from './rows';

/** What the sources make of one column, in every row. */
export function fittedColumn(
  { profiles, contributions }: Pick<ApportionResult, 'profiles' | 'contributions'>,
  column: number,
): Float64Array {
  const [{ rows, columns: rank, data }, profile] = [
    numbersOf(contributions),
    profiles.getColumn(column),
  ];
  return new Float64Array(rows).map((_, row) =>
    dot(profile, data.subarray(row * rank, (row + 1) * rank)),
  );
}

function figuresOf(
  observed: Float64Array,
  fitted: Float64Array,
  residuals: Float64Array,
): { r2: number; slope: number; q: number } {
  const isKnown = (_: number, row: number): boolean => !Number.isNaN(residuals[row]);
  const [x, y] = [observed, fitted].map((values) => {
    const known = values.filter(isKnown);
    const mean = meanOf(known);
    return known.map((value) => value - mean);
  });
  const own = residuals.filter(isKnown);
  return {
    r2: (dot(x, y) / norm(x) / norm(y)) ** 2,
    slope: dot(x, y) / dot(x, x),
    q: own.length > 0 ? dot(own, own) : NaN,
  };
}

export function* assembleApportionment(
  input: Input,
  asked: Asked,
  found: Inquiry,
): Steps<ApportionResult> {
  const { observed, fitted, total, names, rowNames, columnNames, rowNamesTitle, dates } = input;
  const { answer, bootstrap, displacement, size } = found;
  const places = names.map((_, j) => fitted.indexOf(j));
  const widened = (profiles: Dense): Matrix => asLazy(rearranged(profiles, places, 0));
  const factors = answer ?? {
    profiles: emptyMatrix(0, fitted.length),
    contributions: emptyMatrix(0, observed.rows),
  };
  const rank = factors.profiles.rows;
  const rows = yield* apportioned(input, factors);
  const profiles = widened(factors.profiles);
  const qExpected = expectedQ(size, rank);
  const species: SpeciesFigures[] = [];
  for (const [j, name] of names.entries()) {
    const { q, ...fit } = figuresOf(
      columnOf(observed, j),
      fittedColumn({ profiles, ...rows }, j),
      columnOf(numbersOf(rows.residuals), j),
    );
    species.push({
      name,
      signalToNoise: input.signalToNoise[j],
      category: input.categories[j],
      ...fit,
      qRatio: qExpected > 0 ? (q * size.strong) / qExpected : NaN,
    });
    yield;
  }
  const mass = total === null ? null : profiles.getColumn(total);
  const meanTotal = total === null ? NaN : meanOf(sortedColumn(observed, total));
  const ranks = found.tried
    .toSorted((a, b) => a.rank - b.rank)
    .map(({ rank: count, best, starts }): CountTried => {
      const own = inOrder(best, input);
      const figures = {
        qTrue: own.qTrue,
        qRobust: own.qRobust,
        qExpected: expectedQ(size, count),
        starts: starts.length,
        stability: found.stabilities.get(count) ?? null,
      };
      return {
        rank: count,
        ...figures,
        profiles: widened(own.profiles),
        contributions: asLazy(transposeOf(own.contributions)),
      };
    });
  const starts = found.tried.find((one) => one.rank === rank)?.starts ?? [];
  const { extraUncertainty = 0, resamples = USUAL.resamples } = asked;
  const result = new ApportionResult({
    status: found.status,
    ...{ rank, profiles, ...rows, species, ranks, mass, qExpected },
    qTrue: answer?.qTrue ?? NaN,
    qRobust: answer?.qRobust ?? NaN,
    total: total === null ? null : names[total],
    unexplainedMass: mass && mass.reduce((rest, own) => rest - own, meanTotal),
    shares:
      mass?.map((own) => own / meanTotal) ??
      indices(rank).map((k) => meanOf(fitted.map((j) => shareOfSpecies(profiles, k, j)))),
    starts: starts.map(({ qRobust, qTrue, iterations, converged }) => ({
      qRobust,
      qTrue,
      iterations,
      converged,
    })),
    intervals: bootstrap
      ? { lower: widened(bootstrap.lower), upper: widened(bootstrap.upper) }
      : null,
    stability: bootstrap?.stability ?? null,
    mapping: bootstrap?.mapping ?? null,
    displacement: displacement
      ? {
          lower: widened(displacement.lower),
          upper: widened(displacement.upper),
          swaps: displacement.swaps,
        }
      : null,
    observed: asLazy(observed),
    ...{ rowNames, columnNames, rowNamesTitle, dates },
    options: {
      uncertainties: input.origin,
      extraUncertainty,
      starts: starts.length,
      resamples,
      blockSize: found.blockSize,
      seed: found.seed,
    },
    totalTime: 0,
    notes: input.notes,
    warnings: [],
    weighing: { origin: input.origin, models: input.models, extraUncertainty },
  });
  const levels = yield* levelsOf(
    observed,
    input.models.map(({ median }) => median),
  );
  result.notes.push(...choicesIn(result, input, found));
  result.warnings.push(
    ...input.warnings,
    ...aboutLevels(input, levels, 1),
    ...doubtsIn(result, found),
  );
  return result;
}
