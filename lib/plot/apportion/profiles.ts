// Profiles as this field draws them: bars on a logarithmic axis, and dots for the species' shares.
import type { ApportionResult } from '../../apportion';
import { markersIn, shareOfSpecies } from '../../apportion/result/answer';
import { indices } from '../../base/order';
import { threeDigits } from '../../patterns/result/answer';
import { percent } from '../../patterns/wording';
import { COLOURS, extent, INK, shorten, type Spec } from '../drawing/chart';
import { foundAgain, panelTitle } from '../patterns/panels';
import { namesAxis } from '../patterns/profiles';

const MOST_SPECIES = 60;
const MOST_DECADES = 7;
const [BAR, DOT] = ['#a9cbe3', COLOURS[1]];

export const isApportionment = (value: unknown): value is ApportionResult =>
  typeof value === 'object' && value !== null && 'qRobust' in value && 'transform' in value;

export const sourceHeading = (result: ApportionResult, k: number, subtitle?: string): Spec =>
  panelTitle(`Source ${k + 1}: ${shorten(markersIn(result, k), 64)}`, subtitle);

/** The fitted species or, of too many, those that stand out most from their uncertainties. */
export function speciesToDraw({ species }: ApportionResult, most = MOST_SPECIES): number[] {
  return indices(species.length)
    .filter((j) => species[j].category !== 'bad')
    .sort((a, b) => species[b].signalToNoise - species[a].signalToNoise)
    .slice(0, most)
    .sort((a, b) => a - b);
}

export const aboutSourceProfiles = ({ intervals, displacement }: ApportionResult): string[] => [
  "Bars, left axis: what the source adds to the average sample, in the data's units.",
  'Red dots, right axis: its share of each species.',
  ...(intervals ? ['Thin lines: from 5% to 95% over the refits on resampled rows.'] : []),
  ...(displacement ? ['Thick lines: how far the value can be displaced.'] : []),
];

/** Whole powers of ten, from under a twentieth of the smallest species. */
function decadesOf({ profiles }: ApportionResult, columns: number[]): number[] {
  const sums = columns
    .map((j) => profiles.getColumn(j).reduce((a, b) => a + b))
    .filter((sum) => sum > 0);
  const [least, most] = sums.length > 0 ? extent(sums) : [1, 1];
  const top = Math.ceil(Math.log10(most));
  const count = Math.min(MOST_DECADES, top - Math.floor(Math.log10(least / 20)));
  return indices(count + 1).map((i) => Number(`1e${top - count + i}`));
}

export function sourcePanel(result: ApportionResult, k: number, width: number): Spec {
  const { profiles, intervals, displacement, species, mass, shares, stability, total } = result;
  const columns = speciesToDraw(result);
  const decades = decadesOf(result, columns);
  const [floor, ceiling] = extent(decades);
  const values = columns.map((j, x) => {
    const [value, low, high, least, most] = [
      profiles,
      intervals?.lower,
      intervals?.upper,
      displacement?.lower,
      displacement?.upper,
    ].map((matrix) => Math.min(ceiling, Math.max(floor, (matrix ?? profiles).get(k, j))));
    return { x, value, low, high, least, most, floor, share: shareOfSpecies(profiles, k, j) };
  });
  const axis = {
    title: null,
    values: decades,
    labelExpr: "format(datum.value, datum.value < 1e-4 || datum.value > 1e4 ? '.0e' : '~f')",
    labelOverlap: 'parity',
    minExtent: 40,
  };
  const span = (mark: Spec, from: string, to: string): Spec => ({
    mark,
    encoding: {
      y: {
        field: to,
        type: 'quantitative',
        scale: { type: 'log', domain: [floor, ceiling] },
        axis,
      },
      y2: { field: from },
    },
  });
  const shareAxis = {
    title: null,
    orient: 'right',
    values: [0, 0.5, 1],
    format: '.0%',
    grid: false,
    labelColor: DOT,
  };
  const size = mass
    ? `${threeDigits(mass[k])} of ${shorten(total)}, or ${percent(shares[k])}`
    : `Share ${percent(shares[k])}`;
  return {
    title: sourceHeading(result, k, size + (stability ? `; ${foundAgain(stability[k])}` : '')),
    data: { values },
    width,
    height: 110,
    encoding: {
      x: namesAxis(
        columns.map((j) => species[j].name),
        width,
      ),
    },
    layer: [
      {
        layer: [
          span({ type: 'bar', color: BAR }, 'floor', 'value'),
          span({ type: 'rule', color: '#555', strokeWidth: 4 }, 'least', 'most'),
          span({ type: 'rule', color: INK }, 'low', 'high'),
        ],
      },
      {
        mark: { type: 'circle', color: DOT, size: 40, opacity: 1, xOffset: 4 },
        encoding: {
          y: { field: 'share', type: 'quantitative', scale: { domain: [0, 1] }, axis: shareAxis },
        },
      },
    ],
    resolve: { scale: { y: 'independent' } },
  };
}
