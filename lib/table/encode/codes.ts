// How the columns of a table become features.
import type { Steps } from '../../base/steps';
import { hasLevels, type TableColumn } from '../columns';
import { calendarCoding, type CalendarCode } from './calendar';
import type { Coding } from './coding';
import { levelCoding, type LevelCode } from './levels';
import { numberCoding, type NumberCode } from './numbers';
import { vectorCoding, type VectorCode } from './vectors';
import { wordCoding, type WordCode } from './words';

export type ColumnCode = NumberCode | LevelCode | WordCode | VectorCode | CalendarCode;

/** How a call reads its `x`, which a model then does too. */
export interface InputRules {
  /** False for a matrix without `featureNames`, whose columns go by their positions. */
  named: boolean;
  /** Whether a value may be missing. */
  imputes: boolean;
  categorical: string[];
}

export interface Encoding extends InputRules {
  columns: ColumnCode[];
}

const CODINGS = {
  number: numberCoding,
  levels: levelCoding,
  text: wordCoding,
  vector: vectorCoding,
  date: calendarCoding,
};

export const codingOf = (kind: ColumnCode['kind']): Coding<ColumnCode, TableColumn> =>
  CODINGS[kind];

/** A model that was given texts or dates predicts without them too, as those of earlier releases did. */
export const isOptional = (kind?: ColumnCode['kind']): boolean =>
  kind === 'text' || kind === 'date';

export function kindFor(column: TableColumn): ColumnCode['kind'] {
  if (hasLevels(column)) return column.asWords ? 'text' : 'levels';
  return column.type === 'vector' ? 'vector' : column.asCalendar ? 'date' : 'number';
}

/** Looks at `rows` alone. A column that gives them nothing to learn from gets no feature. */
export function* learnColumn(column: TableColumn, rows: Int32Array): Steps<ColumnCode> {
  const code = yield* codingOf(kindFor(column)).learn(column, rows);
  return (
    code ?? {
      kind: 'levels',
      name: column.name,
      levels: [],
      pools: false,
      rare: null,
      marksGaps: false,
    }
  );
}

/** A code of format version 2 has no kind, and does not list its rare levels. */
export function withKind(code: Record<string, unknown>): Record<string, unknown> {
  if ('kind' in code) return code;
  return 'levels' in code
    ? { kind: 'levels', rare: code.pools ? null : [], ...code }
    : { kind: 'number', ...code };
}

export interface Feature {
  name: string;
  /** The position of the column that it comes from. */
  column: number;
  kind: ColumnCode['kind'] | 'gap';
}

export function featuresOf(columns: readonly ColumnCode[]): Feature[] {
  const features: Feature[] = [];
  columns.forEach((code, column) => {
    for (const name of codingOf(code.kind).names(code))
      features.push({ name, column, kind: code.kind });
  });
  columns.forEach(({ name, marksGaps }, column) => {
    if (marksGaps) features.push({ name: `${name} (missing)`, column, kind: 'gap' });
  });
  return features;
}

/** A column that a model was fitted on. */
export interface ModelColumn {
  name: string;
  /** Absent for numbers and levels. */
  kind?: 'text' | 'vector' | 'date';
  /** Those that have an indicator; null for any other kind. */
  levels: string[] | null;
  /** The positions of its features in `featureNames`. With none, the model does not read it. */
  features: number[];
}

export function modelColumnsOf(columns: readonly ColumnCode[]): ModelColumn[] {
  const described = columns.map((code): ModelColumn => ({
    name: code.name,
    ...(code.kind !== 'number' && code.kind !== 'levels' && { kind: code.kind }),
    levels: code.kind === 'levels' ? [...code.levels] : null,
    features: [],
  }));
  featuresOf(columns).forEach(({ column }, at) => described[column].features.push(at));
  return described;
}
