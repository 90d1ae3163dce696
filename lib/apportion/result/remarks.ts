// Every choice, and every doubt, in sentences.
import { dot } from '../../base/dot';
import { formatNumber } from '../../base/format';
import { indices } from '../../base/order';
import { capitalised, option, quote, quoteAll } from '../../base/wording';
import { numbersOf } from '../../input/lazy-matrix';
import { norm } from '../../patterns/data/columns';
import { columnOf } from '../../patterns/model/sources';
import { only } from '../../patterns/result/remarks';
import { counted, listed, percent } from '../../patterns/wording';
import type { Input } from '../data/input';
import { timesFound } from '../fit/starts';
import { LEAST_STABILITY, type Inquiry } from '../investigate';
import type { Category } from '../options';
import { markersIn } from './answer';
import { ApportionResult } from './result';

const DOUBTFUL = {
  qRatio: { low: 0.3, high: 3 },
  r2: 0.3,
  unexplained: 0.15,
  samplesPerSource: 10,
  correlation: 0.8,
  constraintsRise: 0.05,
};

const ORIGINS = {
  table: 'Each measurement is weighed by the uncertainty that was given for it.',
  errors:
    "The uncertainties come from each species' limit of detection and error fraction. A value at or below its limit stands at half of it.",
  guess:
    "Each uncertainty is guessed, as 20% of the value, with half its limit of detection and 10% of its species' median, or more if that has values at 0.",
};

const REASONS = {
  fits: 'Q(robust) is down to what the uncertainties allow',
  levels: 'each of two more sources would lower Q little more than fitting noise does',
  most: 'the data can hold no more',
};

export const sourceCalled = (result: ApportionResult, k: number): string =>
  `source ${k + 1} (${markersIn(result, k)})`;

export function choicesIn(
  result: ApportionResult,
  { gaps }: Input,
  { suggested, stabilities, unconstrained }: Inquiry,
): string[] {
  const { species, rank, options, qRobust, total } = result;
  const inCategory = (wanted: Category): string =>
    quoteAll(
      species
        .filter(({ category, name }) => category === wanted && name !== total)
        .map(({ name }) => name),
    );
  return only(
    ORIGINS[options.uncertainties],
    gaps > 0 &&
      `In ${counted(gaps, 'gap')} stands the species' median, with four times that for its uncertainty.`,
    total !== null &&
      `The total, ${quote(total)}, is fitted with the species, and gives each source its mass.`,
    inCategory('weak') !== '' &&
      `Weak, and so with three times their uncertainties: ${inCategory('weak')}.`,
    inCategory('bad') !== '' &&
      `Bad, and so left out, with 0 in every profile: ${inCategory('bad')}.`,
    suggested !== undefined &&
      `The curve of Q suggests ${counted(suggested.rank, 'source')}, since ${REASONS[suggested.reason]}.`,
    suggested !== undefined &&
      rank > 0 &&
      rank < suggested.rank &&
      `With more than ${rank}, a source came back in at most ${percent(Math.max(...indices(suggested.rank - rank).map((i) => stabilities.get(rank + 1 + i) ?? 0)))} of the resamples, so ${rank} are taken.`,
    unconstrained !== undefined &&
      rank > 0 &&
      `The constraints take Q(robust) from ${formatNumber(unconstrained)} to ${formatNumber(qRobust)}.`,
    result.stability !== null &&
      `Intervals and stability come from ${counted(options.resamples, 'resample')}, in blocks of ${counted(options.blockSize, 'consecutive sample')}.`,
    result.stability !== null &&
      result.displacement === null &&
      `Resampling shows the error that comes from chance. Other profiles may fit the same samples as well: ${option('displace')} shows how far.`,
  );
}

function alikeSources(result: ApportionResult): string[] {
  const centred = indices(result.rank).map((k) =>
    columnOf(numbersOf(result.contributions), k).map((value) => value - 1),
  );
  return centred.flatMap((own, k) =>
    centred.slice(0, k).flatMap((other, earlier) => {
      const correlation = dot(own, other) / norm(own) / norm(other);
      return correlation > DOUBTFUL.correlation
        ? `The contributions of ${sourceCalled(result, earlier)} and ${sourceCalled(result, k)} correlate at ${correlation.toFixed(2)}, so the split between them is doubtful.`
        : [];
    }),
  );
}

export function doubtsIn(
  result: ApportionResult,
  { status, suggested, unconstrained, answer }: Inquiry,
): string[] {
  const {
    rank,
    qRobust,
    qExpected,
    species,
    stability,
    displacement,
    starts,
    shares,
    observed,
    options,
    total,
  } = result;
  if (rank === 0)
    return [
      'The call was stopped before it had an answer. With a checkpoint, the same call goes on from there.',
    ];
  const [ratio, isGuessed] = [qRobust / qExpected, options.uncertainties === 'guess'];
  const unexplained = 1 - shares.reduce((sum, share) => sum + share);
  const poor = species
    .filter(({ category, r2 }) => category === 'strong' && r2 < DOUBTFUL.r2)
    .map(({ name }) => name);
  const sourcesWhere = (test: (k: number) => boolean): number[] => indices(rank).filter(test);
  const swapped = sourcesWhere((k) => (displacement?.swaps[k] ?? 0) > 0);
  return only(
    status === 'aborted' &&
      'The call was stopped early, so the count may not be final, and intervals are missing.',
    isGuessed &&
      `No uncertainties were given, so this result is exploratory. Give them with ${option('uncertainties')}, or a limit of detection and an error fraction for each species with ${option('errors')}.`,
    !isGuessed &&
      ratio > DOUBTFUL.qRatio.high &&
      `Q(robust) is ${formatNumber(Number(ratio.toPrecision(2)))} times what the uncertainties allow: they are too small, or sources are missing. Displacement intervals are then too narrow.`,
    !isGuessed &&
      ratio > 0 &&
      ratio < DOUBTFUL.qRatio.low &&
      `Q(robust) is only ${percent(ratio)} of what the uncertainties allow: they are too large, or there are too many sources.`,
    suggested?.reason === 'most' &&
      rank === suggested.rank &&
      `${rank} is the most sources that these species can hold, so there may be more.`,
    observed.rows < DOUBTFUL.samplesPerSource * rank &&
      `With only ${counted(observed.rows, 'sample')} for ${counted(rank, 'source')}, any answer is uncertain.`,
    starts.length > 1 &&
      timesFound(starts) < 2 &&
      `Only one of ${starts.length} starts found the best solution, so a better one may exist. Raise ${option('starts')}.`,
    answer?.converged === false && 'The fit stopped before it converged.',
    unconstrained !== undefined &&
      qRobust > (1 + DOUBTFUL.constraintsRise) * unconstrained &&
      `The constraints raise Q(robust) by ${percent(qRobust / unconstrained - 1)}, so the data speak against them.`,
    ...sourcesWhere((k) => (stability?.[k] ?? 1) < LEAST_STABILITY).map(
      (k) =>
        `${capitalised(sourceCalled(result, k))} is fragile: it came back in ${percent(stability?.[k] ?? 0)} of the resamples.`,
    ),
    swapped.length > 0 &&
      `Under displacement, ${listed(swapped.map((k) => sourceCalled(result, k)))} swapped places with another, so the data do not tell them apart.`,
    ...alikeSources(result),
    total !== null &&
      Math.abs(unexplained) > DOUBTFUL.unexplained &&
      `The sources make up ${percent(1 - unexplained)} of the mean ${quote(total)}, so their masses are rough.`,
    poor.length > 0 &&
      `The sources explain under ${percent(DOUBTFUL.r2)} of the variation of ${quoteAll(poor)}. Consider making ${poor.length > 1 ? 'them' : 'it'} weak, or one more source.`,
  );
}
