// The answer in sentences, for the terminal and the report alike.
import { formatCount, formatNumber } from '../../base/format';
import { indices } from '../../base/order';
import type { RankScore } from '../choice/verdict';
import type { PatternEvent } from '../model/explain';
import { columnLabel, counted, listed, listedColumns, percent, rowLabel } from '../wording';
import type { PatternsResult } from './result';

/** A source is named after at most this many columns, each this strong beside its strongest. */
const MARKERS = { most: 4, leastShare: 0.5 };

export const threeDigits = (value: number): string => formatNumber(Number(value.toPrecision(3)));

/** The columns that a source loads most, in the scaled units. */
export function markersOf({ profiles, scales }: PatternsResult, source: number): number[] {
  const sizes = profiles.getRow(source).map((value, j) => Math.abs(value) / scales[j]);
  const order = indices(sizes.length).sort((a, b) => sizes[b] - sizes[a]);
  const least = MARKERS.leastShare * sizes[order[0]];
  return order.slice(0, MARKERS.most).filter((j) => sizes[j] > 0 && sizes[j] >= least);
}

/** As in "Si, Al and Ti". */
export const markerNames = (result: PatternsResult, source: number): string =>
  listedColumns(result, markersOf(result, source)) || 'nothing';

export const nounFor = ({ signed }: Pick<PatternsResult, 'signed'>): string =>
  signed ? 'pattern' : 'source';

export const tiedRanks = (ranks: readonly RankScore[]): number[] =>
  ranks.filter(({ tied }) => tied).map(({ rank }) => rank);

/** As in ", from 2015-01-01 to 2021-12-30", or nothing. */
export function periodOf({ dates }: Pick<PatternsResult, 'dates'>): string {
  const known = Float64Array.from(dates ?? [], (date) => new Date(date).getTime())
    .filter(Number.isFinite)
    .sort();
  if (known.length === 0) return '';
  const [first, last] = [known[0], known[known.length - 1]].map(
    (date) => new Date(date).toISOString().split('T')[0],
  );
  return first === last ? '' : `, from ${first} to ${last}`;
}

function aboutEvents(result: PatternsResult): string {
  const { events } = result;
  if (events.length === 0) return 'No measurement stands out as a one-off event.';
  const [{ row, column, observed, expected }] = events;
  const count =
    events.length === 1
      ? 'One measurement is a one-off event:'
      : `${formatCount(events.length)} measurements are one-off events. The largest is`;
  const sample = rowLabel(result, row);
  const isDate = Number.isFinite(result.dates?.[row]) && /^\d+[-/.]\d/.test(sample);
  return (
    `${count} ${columnLabel(result, column)} ${isDate ? 'on' : 'in'} ${sample}, at ` +
    `${threeDigits(observed)} where ${threeDigits(expected)} was expected.`
  );
}

/** What was found, how well it predicts, and the largest event. */
export function answerOf(result: PatternsResult): string[] {
  const { rank, L, relErr, baseline } = result;
  const table = `${counted(L.rows, 'sample')} of ${counted(L.columns, 'variable')}`;
  if (!result.model) return [`The search of ${table} was stopped before it had an answer.`];
  if (!result.search) return [`There is no structure in these ${table}: too few variables vary.`];
  const errors = `${percent(relErr)}, against ${percent(baseline)} for guessing each variable's mean`;
  if (rank === 0) {
    return [
      `There is no structure in these ${table}.`,
      `The best mixture of sources predicts hidden measurements with an error of ${errors}.`,
    ];
  }
  const sources = counted(rank, nounFor(result));
  const rivals = tiedRanks(result.ranks).filter((other) => other !== rank);
  const tie = ` With ${listed(rivals, 'or')} ${nounFor(result)}s the fit is about as good.`;
  return [
    `${sources} ${rank === 1 ? 'makes' : 'make'} up these ${table}${periodOf(result)}.` +
      (rivals.length > 0 ? tie : ''),
    `The ${nounFor(result)}${rank === 1 ? ' predicts' : 's predict'} hidden measurements with an error of ${errors}.`,
    aboutEvents(result),
  ];
}

export const EVENT_HEADER = ['row', 'column', 'observed', 'expected', 'size'];

/** Without names, rows and columns are counted from 1. */
export function eventCells(event: PatternEvent): [string | number, string | number, ...number[]] {
  const { row, column, rowName, columnName, observed, expected, size } = event;
  return [rowName ?? row + 1, columnName ?? column + 1, observed, expected, size];
}
