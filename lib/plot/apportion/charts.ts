import type { ApportionResult } from '../../apportion';
import { fittedColumn } from '../../apportion/result/assemble';
import { indices } from '../../base/order';
import {
  BEST_RING,
  COLOURS,
  emptyPanel,
  extent,
  INK,
  shorten,
  thinned,
  toChart,
  type Chart,
  type Spec,
} from '../drawing/chart';
import { wrongKind } from '../inputs';
import { panelTitle } from '../patterns/panels';
import { aboutStrengths, hasDates, strengthPanel } from '../patterns/strengths';
import { cyclePanels, type Cycle } from './calendar';
import {
  aboutSourceProfiles,
  isApportionment,
  sourceHeading,
  sourcePanel,
  speciesToDraw,
} from './profiles';

const WIDTH = { alone: 720, profile: 480, strength: 320, cycle: 250, square: 170 };
const MOST = { sources: 20, species: 12, points: 400 };

const drawn = ({ rank }: ApportionResult): number[] => indices(Math.min(rank, MOST.sources));

export const plotSourceProfiles = (result: ApportionResult): Chart =>
  toChart({
    title: { text: 'Profiles', subtitle: aboutSourceProfiles(result) },
    vconcat: drawn(result).map((k) => sourcePanel(result, k, WIDTH.alone)),
  });

export const plotContributions = (result: ApportionResult): Chart =>
  toChart({
    title: { text: 'Contributions', subtitle: aboutStrengths(result) },
    vconcat: drawn(result).map((k) =>
      strengthPanel(result, k, WIDTH.alone, sourceHeading(result, k)),
    ),
  });

export const plotCycle = (result: ApportionResult, cycle: Cycle): Chart =>
  toChart({
    title: {
      text: `By ${cycle.name}`,
      subtitle:
        "Bars: the mean, where 1 is the source's average. Lines: the middle half of the samples.",
    },
    columns: 3,
    concat: cyclePanels(result, drawn(result), cycle, WIDTH.cycle),
  });

function fitPanel(result: ApportionResult, column: number): Spec {
  const { name, r2 } = result.species[column];
  const fitted = fittedColumn(result, column);
  const all = result.observed
    .getColumn(column)
    .map((observed, row) => ({ observed, fitted: fitted[row] }))
    .filter(({ observed }) => !Number.isNaN(observed));
  // From the largest down, so that thinning keeps the peaks' end of the range.
  const values = thinned(
    all.sort((a, b) => b.observed - a.observed),
    MOST.points,
  );
  const domain = extent([0, ...values.flatMap(Object.values)]);
  const axisOf = (field: string): Spec => ({
    field,
    type: 'quantitative',
    scale: { domain, nice: false, padding: 4 },
    axis: { title: field, tickCount: 3, format: '.3~g', labelFlush: false },
  });
  return {
    title: panelTitle(shorten(name, 24), `r² = ${Number.isNaN(r2) ? 'none' : r2.toFixed(2)}`),
    width: WIDTH.square,
    height: WIDTH.square,
    encoding: { x: axisOf('observed'), y: axisOf('fitted') },
    layer: [
      {
        data: { values: domain.map((end) => ({ observed: end, fitted: end })) },
        mark: { type: 'line', color: INK, strokeWidth: 1, strokeDash: [4, 3] },
      },
      { data: { values }, mark: { type: 'circle', color: COLOURS[0], size: 12, opacity: 0.5 } },
    ],
  };
}

export function plotFit(result: ApportionResult): Chart {
  const total = result.species.findIndex(({ name }) => name === result.total);
  const columns = [
    ...new Set([...(total < 0 ? [] : [total]), ...speciesToDraw(result, MOST.species)]),
  ].slice(0, MOST.species);
  const subtitle = `The ${total < 0 ? '' : 'total, and the '}best measured species. Dashed: a perfect fit.`;
  return toChart({
    title: { text: 'Observed against fitted', subtitle },
    columns: 4,
    concat: columns.map((j) => fitPanel(result, j)),
    usermeta: { keepsShape: true },
  });
}

export function plotCounts({ ranks, rank: chosen }: ApportionResult): Chart {
  const values = ranks
    .filter(({ qExpected, qRobust }) => qExpected > 0 && qRobust > 0)
    .map(({ rank, qRobust, qExpected }) => ({
      rank,
      ratio: qRobust / qExpected,
      isBest: rank === chosen,
    }));
  const x = { field: 'rank', type: 'ordinal', axis: { labelAngle: 0, title: 'sources' } };
  return toChart({
    title: {
      text: 'Q by the number of sources',
      subtitle: 'Dashed: what the uncertainties allow. Ringed: the number that was taken.',
    },
    data: { values },
    width: 440,
    height: 200,
    encoding: {
      y: {
        field: 'ratio',
        type: 'quantitative',
        scale: { type: 'log', nice: false, padding: 18 },
        axis: { title: 'Q(robust) / Q(expected)', tickCount: 6, format: '~g' },
      },
    },
    layer: [
      { data: { values: [{ ratio: 1 }] }, mark: { type: 'rule', color: INK, strokeDash: [5, 4] } },
      { mark: { type: 'line', color: COLOURS[0], point: { color: COLOURS[0] } }, encoding: { x } },
      { ...BEST_RING, encoding: { x } },
    ],
  });
}

/** Each source of `apportion`, with its profile beside its contributions. */
export function plotSources(result: ApportionResult): Chart {
  if (!isApportionment(result)) throw wrongKind('result', 'the result of apportion', result);
  if (result.rank === 0)
    return toChart(emptyPanel('Sources', 'The call was stopped before it had any.'));
  const title = panelTitle(
    hasDates(result) ? 'Contribution over time' : 'Contribution to each sample',
    'The average is 1.',
  );
  const vconcat = drawn(result).map((k) => ({
    hconcat: [
      sourcePanel(result, k, WIDTH.profile),
      { ...strengthPanel(result, k, WIDTH.strength, title), height: 110 },
    ],
  }));
  return toChart({ title: { text: 'Sources', subtitle: aboutSourceProfiles(result) }, vconcat });
}
