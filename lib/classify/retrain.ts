import { invalidData } from '../base/errors';
import { atOnce } from '../base/steps';
import type { Label, RunOptions } from '../base/types';
import { quoteAll } from '../base/wording';
import { GensvmModel } from '../gensvm/model';
import { toTable } from '../input/table';
import { DataTable } from '../read/records/data-table';
import { selectTableRows, valueAt, type Table } from '../table/columns';
import { isOptional } from '../table/encode/codes';
import { columnNames, type TableInput } from '../table/gather/gather';
import { findColumn } from '../table/match/columns';
import { levelFinder } from '../table/match/levels';
import { readLabelColumn } from './prepare/source';
import { rowsWhere } from './problem';
import type { ClassifierRecord } from './record';

/** The rows of a table that have a label, with the labels in the spelling of `classes` where they have one. */
export function labelledAs<L extends Label>(
  table: TableInput,
  label: string,
  classes: readonly L[],
  keeps: (name: string) => boolean,
): { x: Table; y: L[] } {
  const file = table as Partial<DataTable>;
  const name =
    file.labelName === label ? label : findColumn(columnNames(table, 'table'), label, 'the label');
  const cells = file.labelName === label && file.y ? file.y : readLabelColumn(table, name);
  const find = levelFinder(classes.map(String));
  const rows = rowsWhere(cells.length, (row) => cells[row] !== null);
  const all = atOnce(toTable(table, 'table', { keeps: (key) => key !== name && keeps(key) }));
  return {
    x: selectTableRows(all, rows),
    y: Array.from(rows, (row) => classes[find(String(cells[row])) ?? -1] ?? (cells[row] as L)),
  };
}

/** Fits a result's columns and settings to new rows, and calibrates as its call did. */
export async function retrain<L extends Label>(
  model: GensvmModel<L>,
  { label, features, jobs, options }: ClassifierRecord<L>,
  table: TableInput,
  run: RunOptions,
): Promise<GensvmModel<L>> {
  const wanted = new Set([...features, ...Object.values(jobs)]);
  const { x, y } = labelledAs(table, label, model.classes, (name) => wanted.has(name));
  const required =
    model.columns?.filter(({ kind }) => !isOptional(kind)).map(({ name }) => name) ?? [];
  const absent = [...required, jobs.sampleWeights].flatMap((name) =>
    name === null || x.columns.some((one) => one.name === name) ? [] : name,
  );
  if (absent.length > 0)
    throw invalidData(`table must have the model's columns, but it lacks ${quoteAll(absent)}`);
  const valuesOf = (name: string | null): Label[] | undefined => {
    const column = x.columns.find((one) => one.name === name);
    return column && y.map((_, row) => valueAt(column, row) ?? NaN);
  };
  const probability = { groups: valuesOf(jobs.groups)?.map(String), seed: options.seed };
  return model.refit(x, y, {
    ...run,
    probability,
    sampleWeights: valuesOf(jobs.sampleWeights) as number[] | undefined,
  });
}
