import { formatCount, formatParams, formatSeconds } from '../../base/format';
import { indices } from '../../base/order';
import type { PatternsResult } from '../../patterns';
import {
  answerOf,
  EVENT_HEADER,
  eventCells,
  markerNames,
  nounFor,
  threeDigits,
  tiedRanks,
} from '../../patterns/result/answer';
import { columnLabel, counted, listed, percent } from '../../patterns/wording';
import type { Content } from '../page/content';
import { bullets, facts, figure, paragraph, section, sideBySide, table } from '../page/html';
import { plotProfiles, plotRanks, plotStrengths } from './charts';
import { nameOf } from './panels';
import { hasDates } from './strengths';

const EVENTS_SHOWN = 50;
const SCALE_WORDS = {
  rms: 'its root mean square',
  sd: 'its standard deviation',
  robust: 'its typical size',
  none: 'nothing',
};
const ABOUT_SHARES = 'A share is of the total after each variable is scaled, and not of the mass.';

/** The doubts come by their weight, and the first can void the whole answer. */
export function firstDoubt({ warnings }: { warnings: readonly string[] }): string {
  if (warnings.length === 0) return '';
  if (warnings.length === 1) return `There is one doubt. ${warnings[0]}`;
  return `Read the ${warnings.length} doubts below before relying on this. The first: ${warnings[0]}`;
}

function opening(result: PatternsResult): string[] {
  const [found, ...others] = answerOf(result);
  const sources = result.shares.map(
    (share, k) =>
      `${nameOf(result, k)} is marked by ${markerNames(result, k)}, and has a share of ${percent(share)}.`,
  );
  if (sources.length > 1) sources.push(ABOUT_SHARES);
  return [found, sources.join(' '), ...others, firstDoubt(result)].filter(Boolean);
}

function profileTable(result: PatternsResult): string {
  const { profiles, intervals, rank, model } = result;
  const fitted = new Set(model?.columns);
  const cell = (k: number, j: number): string => {
    if (!fitted.has(j)) return 'left out';
    const bounds =
      intervals && [intervals.lower, intervals.upper].map((bound) => threeDigits(bound.get(k, j)));
    return `${threeDigits(profiles.get(k, j))}${bounds ? ` (${bounds.join(' to ')})` : ''}`;
  };
  const rows = indices(profiles.columns).map((j) => [
    columnLabel(result, j),
    ...indices(rank).map((k) => cell(k, j)),
  ]);
  const meaning = result.signed ? 'amounts to at a strength of 1' : 'adds to the average sample';
  return [
    paragraph(`What each ${nounFor(result)} ${meaning}, in the data's own units:`),
    sideBySide(
      'variable',
      indices(rank).map((k) => nameOf(result, k)),
      rows,
      intervals ? 'value (5% to 95%)' : 'value',
    ),
  ].join('\n');
}

export function eventTable(
  { events }: Pick<PatternsResult, 'events'>,
  unit = 'standard deviations of the noise',
): string {
  if (events.length === 0) return paragraph('There are none.');
  const rows = events.slice(0, EVENTS_SHOWN).map((event) => {
    const [row, column, ...figures] = eventCells(event);
    return [String(row), String(column), ...figures.map(threeDigits)];
  });
  const which =
    rows.length < events.length
      ? `The ${rows.length} largest of ${formatCount(events.length)}. `
      : '';
  const meaning = `The size is the distance from what was expected, in ${unit}.`;
  return `${paragraph(which + meaning)}\n${table(EVENT_HEADER, rows)}`;
}

function aboutRanks({ ranks, rank, options }: PatternsResult): string {
  const method = `Some measurements were hidden and predicted from the others, up to ${counted(options.runs, 'time')}.`;
  if (ranks.length === 1) return `${method} Only rank ${ranks[0].rank} was tried.`;
  if (rank === 0) return `${method} No rank did clearly better than the baseline.`;
  const ties = tiedRanks(ranks);
  const outcome =
    ties.length > 1
      ? `Ranks ${listed(ties)} tie, so the lowest was taken.`
      : `Rank ${rank} did best.`;
  return `${method} The rank is the number of sources. ${outcome}`;
}

async function searchSections(result: PatternsResult): Promise<string[]> {
  const { ranks, relErr, baseline } = result;
  if (ranks.length === 0) return [];
  const inPercent = (error: number): string => `${threeDigits(100 * error)}%`;
  const errors = {
    [result.rank > 0 ? 'these sources' : 'the best mixture']: inPercent(relErr),
    "baseline: each variable's mean": inPercent(baseline),
  };
  return [
    section(
      'How the rank was chosen',
      paragraph(aboutRanks(result)),
      ranks.length > 1 ? await figure(plotRanks(result), 'ranks') : '',
    ),
    section(
      'The error beside the baseline',
      paragraph(
        'The error is the size of the misses over that of the hidden measurements, with each variable scaled. Noise alone keeps it above 0.',
      ),
      facts(errors),
    ),
  ];
}

async function sourceSections(result: PatternsResult): Promise<string[]> {
  if (result.rank === 0) return [];
  return [
    section(
      `What each ${nounFor(result)} is made of`,
      await figure(plotProfiles(result), 'profiles'),
      profileTable(result),
    ),
    section(
      `Strength ${hasDates(result) ? 'over time' : 'in each row'}`,
      await figure(plotStrengths(result), 'strengths'),
    ),
    section('The largest events', eventTable(result)),
  ];
}

export async function patternsContent(result: PatternsResult): Promise<Content> {
  const { solver, params, options, totalTime, warnings } = result;
  const { scale, negatives, runs, resamples, race, seed } = options;
  const settings = {
    solver,
    parameters: formatParams(params) || null,
    'each column is divided by': SCALE_WORDS[scale],
    'negative values': negatives === 'keep' ? 'are kept' : 'count as 0',
    'sets of hidden measurements': runs,
    'clearly worse settings': race ? 'are dropped early' : 'are tried to the end',
    'refits on resampled rows': resamples,

    seed,
    time: formatSeconds(totalTime),
  };
  return {
    title: 'Sources and events',
    summary: opening(result),
    warnings: [],
    sections: [
      ...(await sourceSections(result)),
      ...(await searchSections(result)),
      section('Doubts', bullets(warnings, 'warnings') || paragraph('None came up.')),
      section('How it was done', bullets(result.notes), facts(settings)),
    ],
  };
}
