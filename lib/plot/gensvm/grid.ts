import { formatNumber } from '../../base/format';
import { inPanels, Levels, lineAxis, varyingNames, type Setting } from '../drawing/axes';
import { BEST_RING, emptyPanel, seriesColour, toChart, type Chart } from '../drawing/chart';
import { isGrid, scorerName, wrongKind, type PlottedGrid } from '../inputs';

const ALONG_X = ['lambda', 'gamma', 'degree', 'coef', 'kappa', 'p'];
const BY_COLOUR = ['gamma', 'kappa', 'degree', 'coef', 'p'];

/** Which parameter runs along the axis, which sets the colour, and which make the panels. */
function arrange(settings: Setting[]): { along: Levels; series: Levels; panels: Levels } {
  const varying = varyingNames(settings);
  const take = (preferred: string[]): string[] => {
    const name = preferred.find((candidate) => varying.includes(candidate)) ?? varying[0];
    return name ? varying.splice(varying.indexOf(name), 1) : [];
  };
  const along = new Levels(settings, varying.length > 0 ? take(ALONG_X) : ['lambda']);
  const series = new Levels(settings, take(BY_COLOUR));
  return { along, series, panels: new Levels(settings, varying.reverse()) };
}

/** Each setting's mean test score against lambda, with a band of one standard deviation. */
export function plotGrid(result: PlottedGrid): Chart {
  if (!isGrid(result)) throw wrongKind('result', 'the result of gensvmGrid', result);
  const scorer = scorerName(result);
  const text = `Cross-validated ${scorer}`;
  const best = result.cvResults[result.bestIndex ?? -1];
  const scored = result.cvResults.filter((row) => Number.isFinite(row.meanTestScore));
  if (!best || scored.length === 0) return toChart(emptyPanel(text, 'No setting has finished.'));

  const { along, series, panels } = arrange(scored.map((row) => row.params as Setting));
  const { x, place } = lineAxis(along);
  const points = scored.map((row) => {
    const [params, score, sd] = [
      row.params as Setting,
      row.meanTestScore ?? 0,
      row.stdTestScore ?? 0,
    ];
    const position = {
      x: place(params),
      series: series.indexOf(params),
      panel: panels.indexOf(params),
    };
    return { ...position, score, low: score - sd, high: score + sd, isBest: row === best };
  });
  points.sort((a, b) => Number(b.isBest) - Number(a.isBest) || b.score - a.score);

  const y = {
    type: 'quantitative',
    title: scorer,
    scale: { zero: false, padding: 10, nice: false },
    axis: { tickCount: 6 },
  };
  const color = seriesColour(series.title, series.labels());
  const score = { ...y, field: 'score' };
  const spread = { y: { ...y, field: 'low' }, y2: { field: 'high' }, color };
  const layer = [
    { mark: { type: 'area', opacity: 0.14 }, encoding: spread },
    // A band needs two points, so a setting that stands alone gets a bar.
    {
      transform: [
        { joinaggregate: [{ op: 'count', as: 'n' }], groupby: ['series', 'panel'] },
        { filter: 'datum.n == 1' },
      ],
      mark: { type: 'rule', strokeWidth: 3, opacity: 0.35 },
      encoding: spread,
    },
    { mark: { type: 'line', strokeWidth: 1.5 }, encoding: { y: score, color } },
    { mark: { type: 'circle', size: 26, opacity: 1 }, encoding: { y: score, color } },
    { ...BEST_RING, encoding: { y: score } },
  ];
  const size = panels.count > 1 ? { width: 250, height: 180 } : { width: 480, height: 280 };
  const columns = panels.count === 4 ? 2 : 3;
  const { view, remarks } = inPanels(panels, points, { ...size, encoding: { x }, layer }, columns);

  const winner = [along, series, panels].map(
    (levels) => levels.captions()[levels.indexOf(best.params as Setting)],
  );
  const subtitle = [
    `Mean ± 1 standard deviation over ${result.nSplits} split${result.nSplits > 1 ? 's' : ''}.`,
    `Ringed: the best, ${formatNumber(best.meanTestScore ?? NaN)} at ${winner.filter(Boolean).join(', ')}.`,
    ...(scored.some((row) => row.dropped) ? ['Settings that lost the race had fewer splits.'] : []),
    ...remarks,
  ];
  return toChart({ title: { text, subtitle }, ...view });
}
