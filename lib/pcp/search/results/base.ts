import { formatParams, formatSeconds, formatTable, formatValue } from '../../../base/format';
import { compareScores } from '../../../base/rounding';
import type { SearchStatus } from '../../../base/types';
import { boolean, listOf, nonNegative, nullable, oneOf, record, text } from '../../../input/checks';
import { anyNumber } from '../../../saving/fields';
import { Savable } from '../../../saving/saved';
import type { Params } from '../../fit/options';

const ROWS_SHOWN = 20;

/** A mean that a grid carries, or that a saved table holds. */
export const figure = nullable(nonNegative);
export const FIGURES = { lRank: figure, sSparsity: figure, iterations: figure };
export const RUN_FIGURES = { ...FIGURES, converged: nullable(boolean), runError: nullable(text) };

/** The checks of the fields that every saved search has. */
export const SEARCH_FIELDS = {
  solver: text,
  status: oneOf(['complete', 'aborted']),
  options: record,
  totalTime: anyNumber,
  warnings: listOf(text),
  savedTo: nullable(text),
};

export abstract class PcpSearchResult extends Savable {
  /** A built-in solver's name, or 'custom'. */
  declare solver: string;
  declare status: SearchStatus;
  /** In seconds. */
  declare totalTime: number;
  declare warnings: string[];
  /** The file that holds this result, if one was asked for and could be written. */
  declare savedTo: string | null;

  /**
   * The text of `toString()`: the settings with the lowest scores first.
   * @internal
   */
  protected describe(
    name: string,
    fits: number,
    summary: { table: readonly object[]; best: object | null; score: string; figures: string[] },
  ): string {
    const { score } = summary;
    const table = summary.table as readonly Params[];
    const isRace = table.some(({ dropped }) => typeof dropped === 'boolean');
    const figures = [...summary.figures, ...(isRace ? ['dropped'] : [])];
    const best = summary.best as Params | null;
    const scored = table.filter((row) => row[score] !== null);
    const listed = (scored.length > 0 ? scored : table).toSorted(
      (a, b) =>
        Number(a.dropped === true) - Number(b.dropped === true) ||
        compareScores(Number(a[score]), Number(b[score])),
    );
    const shown = listed.slice(0, ROWS_SHOWN);
    const params = [...new Set(shown.flatMap(Object.keys))].filter((key) => !figures.includes(key));
    const header = [...params, ...figures];
    const cells = shown.map((row) => header.map((column) => row[column]));

    const tried = scored.length < table.length ? `${scored.length} scored of ` : '';
    const lines = [
      `${name} with ${this.solver}${this.status === 'aborted' ? ', aborted' : ''}: ` +
        `${tried}${table.length} setting${table.length === 1 ? '' : 's'}, ` +
        `${fits} fit${fits === 1 ? '' : 's'} in ${formatSeconds(this.totalTime)}`,
      formatTable(header, cells),
    ];
    if (listed.length > shown.length) lines.push(`… and ${listed.length - shown.length} more`);
    if (best) {
      const winner = Object.entries(best).filter(([key]) => !figures.includes(key));
      const setting = formatParams(Object.fromEntries(winner)) || 'the only setting';
      lines.push(`Best: ${setting}, with ${score} ${formatValue(best[score])}`);
    }
    return [...lines, ...this.warnings.map((warning) => `Warning: ${warning}`)].join('\n');
  }
}
