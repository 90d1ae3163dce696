// The files of the GenSVM commands: tables of numbers and texts, with a label.
import type { Command } from 'commander';
import { invalidData } from '../base/errors';
import type { Label } from '../base/types';
import { listProblems, quote, quoteAll } from '../base/wording';
import { GensvmModel } from '../gensvm/model';
import { describeProblem, type PredictOptions } from '../predict/answers';
import type { Doubt } from '../predict/query';
import { readExamples, type Examples, type Target } from '../read/records/examples';
import type { ReadTableOptions } from '../read/records/table';
import { spellingKey } from '../table/cells/spelling';
import {
  addInputFlags,
  count,
  noteUnevenScales,
  readOptionsOf,
  sourceOf,
  tellReading,
  type InputFlags,
} from './input';
import type { Session } from './session';
import { words } from './values';

export interface TableFlags extends InputFlags {
  categorical?: string[];
  mergeSpellings?: boolean;
}

/** With `trains`, the file is one to learn from. `label` says which column that is by default. */
export function addTableFlags(
  command: Command,
  { trains, label }: { trains: boolean; label?: string },
): Command {
  addInputFlags(command, { labelled: true });
  for (const option of command.options) {
    if (option.long === '--label' && label) {
      option.description = `the column of classes (default: ${label})`;
    }
  }
  if (!trains) return command;
  return command
    .option('--categorical <columns>', 'columns whose numbers are codes', words)
    .option('--merge-spellings', 'take Yes and yes for one level (the default)')
    .option('--no-merge-spellings', 'keep them apart');
}

export function tableOptionsOf(flags: TableFlags): ReadTableOptions {
  const indexBase = flags.indexBase === undefined ? undefined : (Number(flags.indexBase) as 0 | 1);
  return { ...readOptionsOf(flags), label: flags.label, categorical: flags.categorical, indexBase };
}

/** A classifier merges the spellings of a class, so a file to test it on may have any of them. */
function inModelsSpelling(y: (Label | null)[], classes: readonly Label[]): (Label | null)[] {
  const byKey = new Map(classes.map((label) => [spellingKey(String(label)), label]));
  const respelt = new Map([...new Set(y)].map((label) => [label, label]));
  for (const label of respelt.keys()) {
    if (label === null || classes.includes(label)) continue;
    respelt.set(label, byKey.get(spellingKey(String(label))) ?? label);
  }
  return y.map((label) => respelt.get(label) ?? null);
}

/** Rows to train on or, with a `target`, rows to predict. */
export async function readRows(
  file: string,
  flags: TableFlags,
  session: Session,
  target?: Target,
): Promise<Examples> {
  const data = await readExamples(sourceOf(file), tableOptionsOf(flags), target);
  if (data.y && target?.origin) data.y = inModelsSpelling(data.y, target.model.classes);
  const { rows, columns } = data.x;
  const features = count(typeof columns === 'number' ? columns : columns.length, 'feature');
  const classes = new Set(data.y?.filter((label) => label !== null)).size;
  const where = data.labelName ? ` in column ${JSON.stringify(data.labelName)}` : '';
  const labels = data.y ? `${count(classes, 'class', 'classes')}${where}` : 'no labels';
  session.say(`Read ${count(rows, 'row')} of ${features}, with ${labels}.`);
  tellReading(data, session);

  return data;
}

export async function readLabelledRows(
  file: string,
  flags: TableFlags & { scale?: string },
  session: Session,
): Promise<Examples & { y: Label[] }> {
  const data = await readRows(file, flags, session);
  const { x } = data;
  if (!flags.scale && 'get' in x) noteUnevenScales(x, 'standard', session);
  if (!flags.scale && Array.isArray(x.columns)) {
    const numbers = x.columns.flatMap((column) => ('values' in column ? [column.values] : []));
    const get = (row: number, column: number): number => numbers[column][row];
    noteUnevenScales({ rows: x.rows, columns: numbers.length, get }, 'standard', session);
  }
  return data as Examples & { y: Label[] };
}

/** Predicts, and warns of each column and problem with its count. With `strict`, those are an error. */
export async function predictRows(
  model: GensvmModel<Label>,
  { x }: Examples,
  { cores, strict, costs, threshold }: { cores?: number } & PredictOptions,
  session: Session,
): Promise<{ predictions: Label[]; doubts: number }> {
  const kinds = new Map<string, { first: Doubt; rows: number }>();
  let doubts = 0;
  const onDoubt = (doubt: Doubt): void => {
    const kind = kinds.get(doubt.problem + doubt.column) ?? { first: doubt, rows: 0 };
    kinds.set(doubt.problem + doubt.column, kind);
    kind.rows++;
    doubts++;
  };
  const predictions = await model.predictAsync(x, { cores, costs, threshold, onDoubt });
  const warnings = [...kinds.values()].map(({ first, rows }) => {
    const levels =
      first.problem === 'unknownLevel' &&
      model.columns?.find(({ name }) => name === first.column)?.levels;
    return (
      `In ${count(rows, 'row')}, column ${quote(first.column)} has ${describeProblem(first)}, first in row ${first.row + 1}.` +
      (levels ? ` It knows ${quoteAll(levels)}.` : '')
    );
  });
  if (strict && doubts > 0) throw invalidData(listProblems(warnings));
  session.warn(...warnings);
  return { predictions, doubts };
}
