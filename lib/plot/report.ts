import { invalidOption } from '../base/errors';
import { formatParams, formatSeconds, formatValue } from '../base/format';
import type { Label } from '../base/types';
import { deferred, listOf, rule, text } from '../input/checks';
import { readOptions } from '../input/options';
import type { PatternsResult } from '../patterns';
import type { Saved } from '../saving/saved';
import { varyingNames, type Setting } from './axes';
import { classifierContent, isClassifier, type PlottedClassifier } from './classifier';
import type { Content } from './content';
import { plotGrid } from './grid';
import { bullets, facts, figure, page, paragraph, section, table } from './html';
import {
  isFit,
  isGrid,
  isModel,
  isSearch,
  scorerName,
  wrongKind,
  type Features,
  type Names,
  type PlottedFit,
  type PlottedGrid,
  type PlottedModel,
  type PlottedSearch,
} from './inputs';
import { isPatterns } from './patterns/panels';
import { patternsContent } from './patterns/report';
import { namesSchema, plotPcp, rareEvents } from './pcp';
import { printGs } from './search';
import { errorOf, paramsOf, ranked, tableOf } from './search-table';
import { plotSimplex } from './simplex';
import { plotWeights } from './weights';

export interface ReportOptions extends Names {
  title?: string | undefined;
  /** Rows to show in a GenSVM model's simplex space, and their labels. */
  x?: Features | undefined;
  y?: ArrayLike<Label> | undefined;
  /** For a PCP search: the fit of its best setting, whose patterns are then shown too. */
  fit?: PlottedFit | undefined;
  /** Shown beside the result's own warnings. */
  warnings?: readonly string[] | undefined;
  /** Remarks on the data, such as those of `readDataset`. */
  notes?: readonly string[] | undefined;
}

const schema = {
  ...namesSchema,
  title: text,
  x: deferred,
  y: deferred,
  fit: rule('the result of one PCP fit', isFit),
  warnings: listOf(text),
  notes: listOf(text),
};

const NOT_CONVERGED = 'The fit stopped before it converged.';
const STOPPED = 'The search was stopped early, so some settings are missing.';

function searchWarnings({ status, warnings }: PlottedGrid | PlottedSearch): string[] {
  return [...(status === 'aborted' ? [STOPPED] : []), ...warnings];
}

async function modelContent(model: PlottedModel, { x, y }: ReportOptions): Promise<Content> {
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

async function gridContent(result: PlottedGrid, options: ReportOptions): Promise<Content> {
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

async function fitContent(fit: PlottedFit, { rowNames, columnNames }: Names): Promise<Content> {
  const { S, params, rank, sparsity, objective, iterations, converged } = fit;
  const plot = await figure(plotPcp(fit, { rowNames, columnNames }), 'patterns');
  const events = rareEvents(fit, 20)[0].map(({ row, column, value }) => [
    rowNames?.[row] ?? row + 1,
    columnNames?.[column] ?? column + 1,
    value,
  ]);
  return {
    title: 'PCP fit',
    summary: `In ${S.rows} rows and ${S.columns} columns, L has rank ${rank} and ${formatValue(100 * sparsity)}% of S is zero.`,
    warnings: fit.warnings,
    sections: [
      section(
        'The fit',
        facts({
          solver: fit.solver,
          parameters: formatParams(params),
          rank,
          sparsity,
          objective,
          iterations,
          converged,
        }),
        plot,
      ),
      section('The largest rare events', table(['row', 'column', 'S'], events)),
    ],
  };
}

async function searchContent(result: PlottedSearch, options: ReportOptions): Promise<Content> {
  const settings = ranked(tableOf(result), result.best);
  const header = [...new Set(settings.flatMap(Object.keys))];
  const best = result.best as Setting | null;
  const fit = options.fit && (await fitContent(options.fit, options));
  const fixed =
    'constantParams' in result ? result.constantParams : { ...result.constants, seed: result.seed };
  const work = `${settings.length} settings, in ${formatSeconds(result.totalTime)}`;
  return {
    title: 'PCP search',
    summary: best
      ? `The least error is ${formatValue(errorOf(best))}, at ${formatParams(paramsOf(best))}.`
      : 'No setting has an error on hidden entries.',
    warnings: [...searchWarnings(result), ...(fit?.warnings ?? [])],
    sections: [
      section('Errors', await figure(printGs(result), 'errors')),
      ...(fit?.sections ?? []),
      section(
        'Settings',
        facts({ solver: result.solver, search: work, ...result.options, ...fixed }),
      ),
      section(
        'Every setting',
        table(
          header,
          settings.map((row) => header.map((name) => row[name])),
          Boolean(best),
        ),
      ),
    ],
  };
}

function contentOf(subject: unknown, options: ReportOptions): Promise<Content> {
  if (isClassifier(subject)) return classifierContent(subject);
  if (isPatterns(subject)) return patternsContent(subject);
  if (isGrid(subject)) return gridContent(subject, options);
  if (isModel(subject)) return modelContent(subject, options);
  if (isSearch(subject)) return searchContent(subject, options);
  if (isFit(subject)) return fitContent(subject, options);
  throw wrongKind('result', 'a GenSVM model, a PCP fit or the result of a search', subject);
}

/** One self-contained HTML page with the plots, settings, table and warnings of a result. */
export async function report(
  // With `toJSON`, the type of `load` is inferred in `report(await load(path))`.
  result: (
    PlottedModel | PlottedClassifier | PlottedGrid | PlottedFit | PlottedSearch | PatternsResult
  ) & {
    toJSON(): Saved;
  },
  options?: ReportOptions,
): Promise<string> {
  const checked = readOptions(options, schema) as ReportOptions;
  if (checked.y && !checked.x) throw invalidOption('y needs x, the rows that it labels');
  const { title, summary, warnings, sections } = await contentOf(result, checked);
  return page(checked.title ?? title, [
    ...[summary].flat().map(paragraph),
    bullets([...new Set([...warnings, ...(checked.warnings ?? [])])], 'warnings'),
    ...sections,
    section('Notes on the data', bullets(checked.notes ?? [])),
  ]);
}
