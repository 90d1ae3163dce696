// Which way the columns push the final model.
import type { Label } from '../../base/types';
import { GensvmModel } from '../../gensvm/model';
import { classSizes } from '../../input/labels';
import { toDense, toMatrix } from '../../input/matrix';
import { towardsVertices } from '../../predict/scores';
import {
  hasLevels,
  selectColumnRows,
  selectTableRows,
  valueAt,
  type TableColumn,
} from '../../table/columns';
import { asOwn } from '../../table/gather/gather';
import { keysOf } from '../../table/roles/profile';
import { rarestOf } from '../goal';
import { isExtra } from '../prepare/extras';
import { rowsWhere, type Problem } from '../problem';
import type { Importance } from './importance';

/** Going from one value of a column to another makes a class likelier, all else being as it is. */
export interface Direction<L extends Label = Label> {
  column: string;
  /** A low and a high number, or two levels. */
  from: Label;
  to: Label;
  towards: L;
  /** The rise of that class's probability, on average over the rows. */
  rise: number;
}

/** The words of a text column that speak most for a class. */
export interface TellingWords<L extends Label = Label> {
  column: string;
  label: L;
  words: string[];
}

const MOST_COLUMNS = 10;
const MOST_LEVELS = 8;
const ROWS = 100;
const WORDS = 12;

/** Rows that have the values to compare: the first and ninth decile, or the commonest levels. */
function rowsToCompare(column: TableColumn): number[] {
  const keys = keysOf(column);
  const rows = rowsWhere(Math.min(keys.length, 5000), (row) => !Number.isNaN(keys[row])).sort(
    (a, b) => keys[a] - keys[b],
  );
  if (rows.length === 0) return [];
  if (!hasLevels(column)) {
    const [low, high] = [0.1, 0.9].map((share) => rows[Math.floor(share * rows.length)]);
    return keys[low] < keys[high] ? [low, high] : [rows[0], rows[rows.length - 1]];
  }
  const members = new Map<number, number[]>();
  for (const row of rows) if (!members.get(keys[row])?.push(row)) members.set(keys[row], [row]);
  return [...members.values()]
    .sort((a, b) => b.length - a.length)
    .slice(0, MOST_LEVELS)
    .map(([row]) => row);
}

export async function directionsOf(
  model: GensvmModel,
  { x, y }: Problem,
  importance: readonly Importance[],
  run: { signal: AbortSignal; cores?: number },
): Promise<Direction[]> {
  const length = Math.min(ROWS, x.rows);
  const sample = selectTableRows(
    x,
    Int32Array.from({ length }, (_, i) => Math.floor((i * x.rows) / length)),
  );
  const directions: Direction[] = [];
  for (const { feature } of importance.filter((one) => one.importance > 0).slice(0, MOST_COLUMNS)) {
    const at = x.columns.findIndex(({ name }) => name === feature);
    const column = x.columns[at];
    if (column.type === 'vector' || isExtra(column)) continue;
    const points: { value: Label; shares: number[] }[] = [];
    for (const row of rowsToCompare(column)) {
      const fixed = selectColumnRows(column, new Int32Array(length).fill(row));
      const decisions = await model.decide(
        asOwn({ ...sample, columns: sample.columns.with(at, fixed) }),
        { signal: run.signal, cores: run.cores },
      );
      points.push({
        value: valueAt(column, row) ?? '',
        shares: toMatrix(model.answerer().probabilities(decisions)).mean('column'),
      });
    }
    const pairs = hasLevels(column)
      ? points.flatMap((from) => points.map((to) => [from, to]))
      : points.length > 0
        ? [points]
        : [];
    // Between two levels, either of two classes rises as much, so the rarer is named.
    const classes =
      hasLevels(column) && model.classes.length === 2
        ? [rarestOf(classSizes(y))]
        : [...model.classes.keys()];
    const all = pairs.flatMap(([from, to]) =>
      classes.map((k) => ({
        column: feature,
        from: from.value,
        to: to.value,
        towards: model.classes[k],
        rise: to.shares[k] - from.shares[k],
      })),
    );
    directions.push(
      ...all
        .sort((a, b) => b.rise - a.rise)
        .slice(0, 1)
        .filter(({ rise }) => rise > 0),
    );
  }
  return directions;
}

export function tellingWords(model: GensvmModel): TellingWords[] {
  const texts = model.columns?.filter(({ kind }) => kind === 'text') ?? [];
  if (texts.length === 0 || model.params.kernel !== 'linear') return [];
  const { columns, data } = towardsVertices(toDense(model.V));
  return texts.flatMap(({ name, features }) =>
    model.classes.map((label, k) => {
      const leading = features
        .toSorted((a, b) => data[(1 + b) * columns + k] - data[(1 + a) * columns + k])
        .slice(0, WORDS);
      return {
        column: name,
        label,
        words: leading.map((f) => model.featureNames?.[f].slice(name.length + 2) ?? ''),
      };
    }),
  );
}
