import { formatParams, formatSeconds, formatValue } from '../../base/format';
import type { Label } from '../../base/types';
import { varyingNames, type Setting } from '../drawing/axes';
import {
  scorerName,
  searchWarnings,
  type Features,
  type PlottedGrid,
  type PlottedModel,
} from '../inputs';
import type { Content } from '../page/content';
import { facts, figure, section, table } from '../page/html';
import { plotGrid } from './grid';
import { plotSimplex } from './simplex';
import { plotWeights } from './weights';

export interface ShownRows {
  /** Rows to show in a GenSVM model's simplex space, and their labels. */
  x?: Features | undefined;
  y?: ArrayLike<Label> | undefined;
}

const NOT_CONVERGED = 'The fit stopped before it converged.';

export async function modelContent(model: PlottedModel, { x, y }: ShownRows): Promise<Content> {
  const { params, classes, nObjects, nFeatures, nSupport, loss, iterations, converged } = model;
  const isLinear = (params as Setting).kernel === 'linear';
  const figures = { classes, 'support vectors': nSupport, loss, iterations, converged };
  return {
    title: 'GenSVM model',
    summary: `Fitted to ${nObjects} rows of ${nFeatures} features, in ${classes.length} classes.`,
    warnings: converged ? [] : [NOT_CONVERGED],
    sections: [
      section(
        'The model',
        facts({ parameters: formatParams(params), ...figures }),
        x ? await figure(plotSimplex(model, x, y), 'simplex') : '',
        isLinear ? await figure(plotWeights(model), 'weights') : '',
      ),
    ],
  };
}

function remarkOn(row: PlottedGrid['cvResults'][number]): string {
  if (row.dropped) return 'dropped after the first splits';
  return row.converged || row.meanTestScore === null ? '' : 'not converged';
}

export async function gridContent(result: PlottedGrid, options: ShownRows): Promise<Content> {
  const { cvResults, bestEstimator, nObjects, nFeatures, nClasses, nSplits } = result;
  const best = cvResults[result.bestIndex ?? -1];
  const scorer = scorerName(result);
  const others = Object.keys(cvResults[0].scores).filter((name) => name !== scorer);
  const names = varyingNames(cvResults.map(({ params }) => params as Setting));
  const order = (row: typeof best): number =>
    row === best ? 0 : (row.rankTestScore ?? cvResults.length);
  const rows = cvResults
    .toSorted((a, b) => order(a) - order(b))
    .map((row) => [
      row.rankTestScore,
      ...names.map((name) => (row.params as Setting)[name]),
      row.meanTestScore,
      row.stdTestScore,
      row.meanTrainScore,
      ...others.map((name) => row.scores[name].meanTestScore),
      row.error ?? remarkOn(row),
    ]);
  const header = ['rank', ...names, scorer, 'SD', 'on training rows', ...others, ''];
  const data = `${nObjects} rows, ${nFeatures} features, ${nClasses} classes`;
  const work = `${cvResults.length} settings on ${nSplits} splits, in ${formatSeconds(result.totalTime)}`;
  const winner =
    best &&
    formatParams(Object.fromEntries(names.map((name) => [name, (best.params as Setting)[name]])));
  return {
    title: 'GenSVM grid search',
    summary: best
      ? `The best mean ${scorer} is ${formatValue(best.meanTestScore)}${winner && `, at ${winner}`}.`
      : 'No setting has finished.',
    warnings: searchWarnings(result),
    sections: [
      section('Scores', await figure(plotGrid(result), 'scores')),
      ...(bestEstimator ? (await modelContent(bestEstimator, options)).sections : []),
      section('Settings', facts({ data, search: work, ...result.options })),
      section('Every setting', table(header, rows, Boolean(best))),
    ],
  };
}
