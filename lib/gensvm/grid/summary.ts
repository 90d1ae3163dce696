// A grid result as text.
import {
  formatCount,
  formatNumber,
  formatParams,
  formatSeconds,
  formatTable,
} from '../../base/format';
import { PARAM_NAMES, shownParams, type GensvmParams } from '../params';
import type { GridRecord, ResolvedGridOptions } from './record';
import { compareRows } from './table';

type Result = GridRecord<unknown>;

const ROWS_SHOWN = 10;

export function pickerName({ refit, scoring }: ResolvedGridOptions): string {
  return typeof refit === 'string' ? refit : scoring[0];
}

function cutShort(header: string[], rows: unknown[][], field: string): string {
  const more = rows.length - ROWS_SHOWN;
  const table = formatTable(header, rows.slice(0, ROWS_SHOWN));
  return more > 0 ? `${table}\n… and ${more} more in ${field}` : table;
}

/** The best rows, with the parameters that the grid varies. */
function tables({ cvResults, consistency, nFeatures, options }: Result): string {
  const varied = PARAM_NAMES.filter((name) =>
    cvResults.some(({ params }) => params[name] !== cvResults[0].params[name]),
  );
  const valuesOf = (params: GensvmParams): unknown[] => varied.map((name) => params[name]);
  const leaders = cutShort(
    ['rank', ...varied, pickerName(options), 'std', ...(options.race ? ['dropped'] : [])],
    [...cvResults]
      .sort((a, b) => compareRows(a, b, nFeatures))
      .map((row) => [
        row.rankTestScore,
        ...valuesOf(row.params),
        row.meanTestScore,
        row.stdTestScore,
        ...(options.race ? [row.dropped ? 'yes' : 'no'] : []),
      ]),
    'cvResults',
  );
  if (!consistency) return leaders;
  const repeats = cutShort(
    [...varied, 'mean', 'std', 'time'],
    consistency.map((row) => [
      ...valuesOf(row.params),
      row.meanScore,
      row.stdScore,
      formatSeconds(row.totalTime),
    ]),
    'consistency',
  );
  return `${leaders}\n\nThe leaders on ${options.repeats} sets of fresh folds, the winner first:\n${repeats}`;
}

function raceLine({ cvResults, options }: Result): string {
  const dropped = cvResults.filter((row) => row.dropped).length;
  const ran = cvResults.reduce(
    (count, row) => count + row.splitLosses.filter((loss) => loss !== null).length,
    0,
  );
  const all = cvResults.length * options.cv;
  return `The race dropped ${dropped} setting${dropped === 1 ? '' : 's'}, and took ${formatCount(ran)} of ${formatCount(all)} fits`;
}

export function summarise(result: Result): string {
  const { cvResults, bestIndex, options } = result;
  const best = bestIndex === null ? null : cvResults[bestIndex];
  const ending = result.status === 'aborted' ? 'aborted after' : 'in';
  return [
    `GenSVM grid search: ${cvResults.length} settings on ${options.cv} splits, ` +
      `${ending} ${formatSeconds(result.totalTime)}`,
    `${result.nObjects} rows, ${result.nFeatures} features, ${result.classes.length} classes`,
    ...(options.race ? [raceLine(result)] : []),
    best && best.meanTestScore !== null
      ? `Best ${pickerName(options)} ${formatNumber(best.meanTestScore)} with ` +
        `${formatParams(shownParams(best.params))}\n\n${tables(result)}`
      : 'No setting finished.',
    ...result.notes.map((note) => `Note: ${note}`),
    ...result.warnings.map((warning) => `Warning: ${warning}`),
  ].join('\n');
}
