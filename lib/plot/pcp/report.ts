import { formatParams, formatSeconds, formatValue } from '../../base/format';
import type { Setting } from '../drawing/axes';
import { searchWarnings, type Names, type PlottedFit, type PlottedSearch } from '../inputs';
import type { Content } from '../page/content';
import { facts, figure, section, table } from '../page/html';
import { plotPcp, rareEvents } from './fit';
import { printGs } from './search';
import { errorOf, paramsOf, ranked, tableOf } from './search-table';

export interface ShownFit extends Names {
  /** For a PCP search: the fit of its best setting, whose patterns are then shown too. */
  fit?: PlottedFit | undefined;
}

export async function fitContent(
  fit: PlottedFit,
  { rowNames, columnNames }: Names,
): Promise<Content> {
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

export async function searchContent(result: PlottedSearch, options: ShownFit): Promise<Content> {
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
