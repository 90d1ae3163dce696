// Each source's contributions by season, by weekday and by the hour.
import type { ApportionResult } from '../../apportion';
import { indices } from '../../base/order';
import { meanOf } from '../../patterns/data/columns';
import { quantile } from '../../pcp/tools/columns';
import { INK, shorten, type Spec } from '../drawing/chart';
import { colourOf } from '../patterns/panels';
import { namesAxis } from '../patterns/profiles';
import { sourceHeading } from './profiles';

export interface Cycle {
  name: string;
  parts: string[];
  partOf(date: Date): number;
}

/** Seasons go by their months, which serve both hemispheres. */
const CYCLES: Cycle[] = [
  {
    name: 'season',
    parts: ['Dec–Feb', 'Mar–May', 'Jun–Aug', 'Sep–Nov'],
    partOf: (date) => Math.floor(((date.getUTCMonth() + 1) % 12) / 3),
  },
  {
    name: 'weekday',
    parts: ['Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun'],
    partOf: (date) => (date.getUTCDay() + 6) % 7,
  },
  {
    name: 'hour',
    parts: ['0–4', '4–8', '8–12', '12–16', '16–20', '20–24'],
    partOf: (date) => Math.floor(date.getUTCHours() / 4),
  },
];
const LEAST_SAMPLES = 3;

function rowsByPart({ dates }: ApportionResult, { parts, partOf }: Cycle): number[][] {
  const rows = parts.map((): number[] => []);
  dates?.forEach((date, row) => rows[partOf(new Date(date))]?.push(row));
  return rows;
}

/** Those of which the samples cover two parts or more. */
export const cyclesIn = (result: ApportionResult): Cycle[] =>
  CYCLES.filter(
    (cycle) => rowsByPart(result, cycle).filter(({ length }) => length >= LEAST_SAMPLES).length > 1,
  );

export function cyclePanels(
  result: ApportionResult,
  sources: number[],
  cycle: Cycle,
  width: number,
): Spec[] {
  const groups = rowsByPart(result, cycle);
  const y = (field: string): Spec => ({
    field,
    type: 'quantitative',
    axis: { title: null, tickCount: 3, minExtent: 24 },
  });
  return sources.map((k) => {
    const values = indices(groups.length)
      .filter((x) => groups[x].length >= LEAST_SAMPLES)
      .map((x) => {
        const own = Float64Array.from(groups[x], (row) => result.contributions.get(row, k)).sort();
        return { x, mean: meanOf(own), low: quantile(own, 0.25), high: quantile(own, 0.75) };
      });
    const title = sourceHeading(result, k);
    return {
      title: { ...title, text: shorten(title.text, 34) },
      data: { values },
      width,
      height: 70,
      encoding: { x: namesAxis(cycle.parts, width) },
      layer: [
        { mark: { type: 'bar', color: colourOf(k), opacity: 0.6 }, encoding: { y: y('mean') } },
        { mark: { type: 'rule', color: INK }, encoding: { y: y('low'), y2: { field: 'high' } } },
      ],
    };
  });
}
