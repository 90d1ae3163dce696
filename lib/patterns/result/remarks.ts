// Every choice, and every doubt, in sentences.
import { formatCount, formatParams } from '../../base/format';
import { indices } from '../../base/order';
import type { Design } from '../choice/choose';
import { LEAST_SPARSITY, type Verdict } from '../choice/verdict';
import type { Names } from '../data/measurements';
import { LEAST, type Prepared } from '../data/prepare';
import type { Fitted } from '../model/model';
import type { Fixed } from '../options';
import { counted, listed, listedColumns, percent } from '../wording';
import { markerNames, nounFor, threeDigits, tiedRanks } from './answer';
import type { PatternsResult } from './result';

const DOUBTFUL = {
  rows: 30,
  /** The share of a column's sum of squares that was in negative values. */
  zeroed: 0.4,
  undetected: 0.5,
  /** The error over the baseline. */
  weak: 0.95,
  misfit: 0.15,
  stability: 0.8,
  /** The share of all entries that are events. */
  events: 0.05,
};

const SCALINGS = {
  robust:
    'Each column is divided by its root mean square without outliers, so units do not matter.',
  rms: 'Each column is divided by its root mean square, so units do not matter.',
  sd: 'Each column is divided by its standard deviation, so units do not matter.',
  none: 'The columns are not scaled, so those with the largest numbers decide.',
};

export interface Remarks {
  notes: string[];
  warnings: string[];
}

export const only = (...sentences: (string | false)[]): string[] =>
  sentences.filter((text) => text !== false);

export function aboutData(names: Names, prepared: Prepared, rows: number): Remarks {
  const { recipe, facts, signed, usableRows, screenedCount, vagueCount } = prepared;
  const learntFrom = prepared.samples.values.rows;
  const fitted = new Set(recipe.columns);
  const about = (test: (column: number) => boolean, sentence: (list: string) => string) => {
    const columns = indices(facts.length).filter(test);
    return columns.length > 0 && sentence(listedColumns(names, columns));
  };
  const isZeroed = (j: number): boolean => recipe.zeroesNegatives && facts[j].negatives > 0;
  return {
    notes: only(
      SCALINGS[prepared.scale],
      signed &&
        'The data is signed, so the patterns are singular vectors, not sources that add up.',
      about(isZeroed, (list) => `Negative values count as 0, in ${list}.`),
      vagueCount > 0 &&
        `While the sources were learnt, ${counted(vagueCount, 'non-detect')} counted as missing, for a limit far above most of the column.`,
      usableRows < rows &&
        `The sources are learnt without the ${counted(rows - usableRows, 'row')} with the fewest values.`,
      learntFrom < usableRows &&
        `The sources and their intervals come from a sample of ${formatCount(learntFrom)} rows. ` +
          'Strengths and events are worked out for every row.',
      screenedCount > 0 &&
        `While the sources were learnt, ${counted(screenedCount, 'far-out value was', 'far-out values were')} hidden.`,
    ),
    warnings: only(
      fitted.size < LEAST.columns &&
        'The data shows no structure: sources need two or more columns whose values vary.',
      learntFrom < DOUBTFUL.rows && `With only ${learntFrom} rows, any answer is uncertain.`,
      about(
        (j) => !fitted.has(j),
        (list) => `Left out, for having too few values, none that vary or none detected: ${list}.`,
      ),
      about(
        (j) => facts[j].hasCode && !signed,
        (list) =>
          `The only negative value of ${list} looks like a code. Mark it as missing, or give the limits of detection.`,
      ),
      about(
        (j) => isZeroed(j) && !facts[j].hasCode && facts[j].negativeWeight > DOUBTFUL.zeroed,
        (list) =>
          `Much of ${list} is negative, and counts as 0. If the sign matters, keep the negatives.`,
      ),
      about(
        (j) => fitted.has(j) && facts[j].detected < DOUBTFUL.undetected * facts[j].observed,
        (list) =>
          `Most values of ${list} are below their limits of detection, so the profiles are rough there.`,
      ),
    ),
  };
}

export function aboutChoice(verdict: Verdict, design: Design, fixed: Fixed): Remarks {
  const { chosen, ranks, hasStructure, baseline, sparsity } = verdict;
  const ties = tiedRanks(ranks);
  const isChosen = fixed.rank === undefined && hasStructure;
  const isFitted = isChosen || fixed.rank !== undefined;
  const highest = ranks[ranks.length - 1].rank;
  return {
    notes: only(
      `Settings of ${design.solver} were scored on up to ${counted(design.runs, 'run')}, each hiding ` +
        `${counted(design.hidden, 'measurement')}.`,
      design.solver !== (fixed.solver ?? 'rrmc') && 'Too many entries are missing for rrmc.',
      verdict.isOverruled &&
        `${design.solver} favoured fewer sources than a factor model shows, as happens with a faint source, or with few columns for each. ` +
          'So the errors on the hidden measurements are those of that model.',
      isChosen && `Rank ${chosen.rank} is the lowest that is not clearly worse than the best.`,
      isChosen &&
        ties.length > 1 &&
        `Ranks ${listed(ties)} tie: the hidden entries cannot tell them apart.`,
      fixed.rank !== undefined && `The rank was fixed at ${fixed.rank}.`,
      isFitted && `The fit has ${formatParams(chosen.params)}.`,
    ),
    warnings: only(
      !hasStructure &&
        'The data shows no structure: no mixture of sources predicts hidden entries clearly ' +
          `better than each column's mean does. ${isFitted ? 'These sources may be noise.' : 'So no sources or events are given.'}`,
      hasStructure &&
        chosen.relErr > DOUBTFUL.weak * baseline &&
        "The structure is weak: the sources predict hidden entries little better than each column's mean.",
      isChosen &&
        chosen.rank === highest &&
        `Rank ${highest} is the highest that could be scored, so there may be more sources.`,
      isFitted &&
        sparsity < LEAST_SPARSITY &&
        `The S of the fit is dense: it sets ${percent(1 - sparsity)} of the entries aside, so the sources rest on the others alone.` +
          (fixed.eta === undefined ? '' : ' Raise eta.'),
    ),
  };
}

export function aboutSources(
  result: PatternsResult,
  { model, misfit }: Fitted,
  refits: number,
): Remarks {
  const { stability, events, L } = result;
  const { above, below } = model.noise;
  const fragile = indices(result.rank).filter((k) => (stability?.[k] ?? 1) < DOUBTFUL.stability);
  const eventShare = events.length / (L.rows * L.columns);
  return {
    notes: only(
      `An event lies over ${threeDigits(above)} standard deviations of its column's noise above what ` +
        `the rest of its sample predicts, or over ${threeDigits(below)} below.`,
      stability !== null &&
        `Intervals and stability come from ${counted(refits, 'resample')} of the rows.`,
      !result.signed &&
        result.rank > 1 &&
        'If these are concentrations, apportion weighs each by its uncertainty, tells more sources apart, and gives shares of mass.',
    ),
    warnings: only(
      ...fragile.map(
        (k) =>
          `The ${nounFor(result)} marked by ${markerNames(result, k)} (number ${k + 1}) is fragile: it came ` +
          `back in ${percent(stability?.[k] ?? 0)} of the resamples.`,
      ),
      misfit > DOUBTFUL.misfit &&
        `Non-negative sources miss PCP's patterns by ${percent(misfit)}. The data may not be a mixture.`,
      eventShare > DOUBTFUL.events &&
        `${percent(eventShare)} of all entries are events, too many to be one-off.`,
    ),
  };
}
