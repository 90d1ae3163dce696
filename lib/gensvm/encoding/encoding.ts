// What the addon and a saved file must know of an encoding.
import { invalidData } from '../../base/errors';
import {
  boolean,
  finiteNumber,
  listOf,
  nullable,
  oneOf,
  positive,
  record,
  text,
  wholeNumber,
  type Check,
} from '../../input/checks';
import { readComplete } from '../../input/options';
import {
  featuresOf,
  withKind,
  type ColumnCode,
  type Encoding,
  type Feature,
} from '../../table/encode/codes';

/** The columns that `scale` leaves alone, and the families that share a relevance. See Dataset in native/gensvm/problem.h. */
export function featureRoles(codes: readonly ColumnCode[]): {
  unscaled: Int32Array;
  families: Int32Array;
} {
  const features = featuresOf(codes);
  const families = new Int32Array(features.length);
  features.forEach(({ name, column, kind }, at) => {
    const before = features[at - 1] as Feature | undefined;
    const stemOf = (text: string): string => (kind === 'date' ? text.replace(/=\w+$/, '') : '');
    const follows =
      before?.column === column && before.kind === kind && stemOf(before.name) === stemOf(name);
    families[at] =
      kind === 'text' || kind === 'vector' ? features.length : follows ? families[at - 1] : at;
  });
  // Scaling would blow up the indicators of rare levels.
  const unscaled = Int32Array.from(features.keys()).filter((at) => features[at].kind !== 'number');
  return { unscaled, families: features.length > 0 ? families : Int32Array.of(0) };
}

const CODE_SCHEMAS = {
  number: { median: finiteNumber },
  levels: { levels: listOf(text), pools: boolean, rare: nullable(listOf(text)) },
  text: { words: listOf(text), weights: listOf(positive) },
  vector: { size: wholeNumber(1), factor: positive },
  date: { parts: listOf(listOf(wholeNumber(0, 23))) },
};

const readCode: Check<ColumnCode> = (value, path) => {
  const fields = withKind(record(value, path));
  const kind = oneOf(Object.keys(CODE_SCHEMAS) as ColumnCode['kind'][]);
  const schema = {
    kind,
    name: text,
    marksGaps: boolean,
    ...CODE_SCHEMAS[kind(fields.kind, `${path}.kind`)],
  };
  const code = readComplete(fields, schema, path) as ColumnCode;
  const isSound =
    code.kind === 'text'
      ? code.words.length === code.weights.length
      : code.kind !== 'date' || code.parts.length === 3;
  if (isSound) return code;
  throw invalidData(`the parts of ${path} do not agree`);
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
