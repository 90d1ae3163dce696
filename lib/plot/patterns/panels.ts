import type { PatternsResult } from '../../patterns';
import { markerNames, nounFor } from '../../patterns/result/answer';
import { percent } from '../../patterns/wording';
import { COLOURS, shorten, type Spec } from '../drawing/chart';

/** More panels than these would not be looked at. The tables hold every source. */
export const MAX_SOURCES = 12;

export const isPatterns = (value: unknown): value is PatternsResult =>
  typeof value === 'object' && value !== null && 'contributions' in value && 'transform' in value;

export const colourOf = (source: number): string => COLOURS[source % COLOURS.length];

/** As in "Source 2". */
export const nameOf = (result: PatternsResult, source: number): string =>
  `${nounFor(result).replace(/^./, (letter) => letter.toUpperCase())} ${source + 1}`;

export function headingOf(result: PatternsResult, source: number, subtitle?: string): Spec {
  const text = `${nameOf(result, source)}: ${shorten(markerNames(result, source), 64)}`;
  return { text, subtitle, fontSize: 13, frame: 'group', offset: 5, subtitlePadding: 3 };
}

export function standingOf({ shares, stability }: PatternsResult, source: number): string {
  const returns = stability ? `; back in ${percent(stability[source])} of resamples` : '';
  return `Share ${percent(shares[source])}${returns}`;
}
