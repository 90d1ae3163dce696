import type { PatternsResult } from '../../patterns';
import { markerNames, nounFor } from '../../patterns/result/answer';
import { percent } from '../../patterns/wording';
import { COLOURS, shorten, type Spec } from '../drawing/chart';

/** More panels than these would not be looked at. The tables hold every source. */
export const MAX_SOURCES = 12;

export const isPatterns = (value: unknown): value is PatternsResult =>
  typeof value === 'object' && value !== null && 'scales' in value && 'transform' in value;

export const colourOf = (source: number): string => COLOURS[source % COLOURS.length];

/** As in "Source 2". */
export const nameOf = (result: PatternsResult, source: number): string =>
  `${nounFor(result).replace(/^./, (letter) => letter.toUpperCase())} ${source + 1}`;

export const panelTitle = (text: string, subtitle?: string): Spec => ({
  text,
  subtitle,
  fontSize: 13,
  frame: 'group',
  offset: 5,
  subtitlePadding: 3,
});

export const headingOf = (result: PatternsResult, source: number, subtitle?: string): Spec =>
  panelTitle(`${nameOf(result, source)}: ${shorten(markerNames(result, source), 64)}`, subtitle);

export const foundAgain = (stability: number): string =>
  `found again in ${percent(stability)} of the refits on resampled rows`;

export function standingOf({ shares, stability }: PatternsResult, source: number): string {
  const returns = stability ? `; ${foundAgain(stability[source])}` : '';
  return `Share ${percent(shares[source])}${returns}`;
}
