import { formatCount, formatParams, formatSeconds, formatTable } from '../../base/format';
import type { PatternEvent } from '../model/explain';
import { percent } from '../wording';
import { answerOf, EVENT_HEADER, eventCells, markerNames, nounFor, threeDigits } from './answer';
import type { PatternsResult } from './result';

const EVENTS_SHOWN = 10;

function sourceLines(result: PatternsResult): string[] {
  const { shares, stability } = result;
  const header = [nounFor(result), 'share', ...(stability ? ['stability'] : [])];
  const rows = shares.map((share, k) => [
    k + 1,
    ...[share, ...(stability ? [stability[k]] : [])].map(percent),
  ]);
  // The names are of any length, so they come last, and flush left.
  const names = ['marked by', ...shares.map((_, k) => markerNames(result, k))];
  return formatTable(header, rows)
    .split('\n')
    .map((line, i) => `${line}  ${names[i]}`);
}

/** A table of the largest, or nothing. */
export function eventLines(events: readonly PatternEvent[]): string[] {
  if (events.length === 0) return [];
  const rows = events.slice(0, EVENTS_SHOWN).map((event) => {
    const [row, column, ...figures] = eventCells(event);
    return [String(row), String(column), ...figures.map(threeDigits)];
  });
  const others = events.length - rows.length;
  return [
    'Events, with their size in standard deviations of the noise:',
    formatTable(EVENT_HEADER, rows),
    ...(others > 0 ? [`… and ${formatCount(others)} more`] : []),
  ];
}

export function printed(result: PatternsResult): string {
  const { rank, solver, params, totalTime } = result;
  const method = `Found rank ${rank} with ${solver}, ${formatParams(params)}, in ${formatSeconds(totalTime)}.`;
  const paragraphs = [
    answerOf(result),
    rank > 0 ? sourceLines(result) : [],
    eventLines(result.events),
    [...(rank > 0 ? [method] : []), ...result.warnings.map((warning) => `Warning: ${warning}`)],
  ];
  return paragraphs
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}
