// How the columns of a table become features. Saved models hold this, so it is a stored format.
import { invalidData } from '../../base/errors';
import { boolean, finiteNumber, listOf, record, text, type Check } from '../../input/checks';
import { readComplete } from '../../input/options';

interface Code {
  name: string;
  /** Whether a missing value has an indicator. Those follow all other features. */
  marksGaps: boolean;
}

/** One feature, with `median` in its gaps. */
export interface NumberCode extends Code {
  median: number;
}

/** An indicator for each of `levels`. Any other level sets none. */
export interface LevelCode extends Code {
  levels: string[];
  /** Whether the training rows had other levels, too rare for an indicator. */
  pools: boolean;
}

export type ColumnCode = NumberCode | LevelCode;

/** How a call reads its `x`, which a model then does too. */
export interface Reading {
  /** False for a matrix without `featureNames`, whose columns go by their positions. */
  named: boolean;
  /** Whether a value may be missing. */
  imputes: boolean;
  categorical: string[];
}

export interface Encoding extends Reading {
  columns: ColumnCode[];
}

export function isLevelCode(code: ColumnCode): code is LevelCode {
  return 'levels' in code;
}

export interface Feature {
  name: string;
  /** The position of the column that it comes from. */
  column: number;
  isIndicator: boolean;
}

export function featuresOf(columns: readonly ColumnCode[]): Feature[] {
  const values = columns.flatMap((code, column) =>
    isLevelCode(code)
      ? code.levels.map((level) => ({ name: `${code.name}=${level}`, column, isIndicator: true }))
      : { name: code.name, column, isIndicator: false },
  );
  const gaps = columns.flatMap(({ name, marksGaps }, column) =>
    marksGaps ? { name: `${name} (missing)`, column, isIndicator: true } : [],
  );
  return [...values, ...gaps];
}

/** The positions of the features that are 0 or 1. Scaling would blow up those of rare levels. */
export function indicatorsOf(columns: readonly ColumnCode[]): Int32Array {
  const features = featuresOf(columns);
  return Int32Array.from(features.keys()).filter((at) => features[at].isIndicator);
}

/** A column that a model was fitted on. */
export interface ModelColumn {
  name: string;
  /** Those that have an indicator; null for numbers. */
  levels: string[] | null;
  /** The positions of its features in `featureNames`. With none, the model does not read it. */
  features: number[];
}

export function describeColumns({ columns }: Encoding): ModelColumn[] {
  const described = columns.map((code): ModelColumn => ({
    name: code.name,
    levels: isLevelCode(code) ? [...code.levels] : null,
    features: [],
  }));
  featuresOf(columns).forEach(({ column }, at) => described[column].features.push(at));
  return described;
}

const readCode: Check<ColumnCode> = (value, path) => {
  const common = { name: text, marksGaps: boolean };
  return 'levels' in record(value, path)
    ? readComplete(value, { ...common, levels: listOf(text), pools: boolean }, path)
    : readComplete(value, { ...common, median: finiteNumber }, path);
};

export const readEncoding: Check<Encoding> = (value, path) => {
  const schema = {
    named: boolean,
    imputes: boolean,
    categorical: listOf(text),
    columns: listOf(readCode),
  };
  const encoding = readComplete(value, schema, path);
  const names = new Set(encoding.columns.map(({ name }) => name));
  if (names.size === encoding.columns.length) return encoding;
  throw invalidData(`the columns of ${path} must have distinct names`);
};
