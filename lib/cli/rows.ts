// The files of the GenSVM commands: tables of numbers and texts, with a label.
import type { Command } from 'commander';
import type { Label } from '../base/types';
import { spellingKey } from '../classify/prepare/classes';
import { codesAmong, MISSING, UNSEEN } from '../input/table';
import { readExamples, type Examples, type Target } from '../read/records/examples';
import type { ReadTableOptions } from '../read/records/table';
import { quote, quoteAll } from '../read/request/reading';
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
  if (trains) command.option('--categorical <columns>', 'columns whose numbers are codes', words);
  return command;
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

/** A column of other spellings or codes than the model's would add nothing to any answer, unnoticed. */
function strangeColumns({ x }: Examples, { model }: Target): string[] {
  if (!Array.isArray(x.columns)) return [];
  return x.columns.flatMap((column, i) => {
    const levels = model.columns?.[i].levels;
    if (!levels?.length) return [];
    const codes = codesAmong(column, levels).filter((code) => code !== MISSING);
    const unseen = codes.filter((code) => code === UNSEEN).length;
    if (unseen <= codes.length / 2) return [];
    return (
      `In ${count(unseen, 'row')}, column ${quote(column.name)} has a value that the model does ` +
      `not know, which adds nothing to the answer. It knows ${quoteAll(levels)}.`
    );
  });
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
  if (target) session.warn(...strangeColumns(data, target));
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
