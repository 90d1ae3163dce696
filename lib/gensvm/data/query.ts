// Reads the rows that a model is asked about, as the features that it was fitted on.
import { describe, invalidData } from '../../base/errors';
import { atOnce } from '../../base/pacing';
import { isArrayLike, isRecord } from '../../input/checks';
import { readFeatures, type Features } from '../../input/features';
import { readDense } from '../../input/matrix';
import { bare } from '../../input/suggest';
import { isTableInput, toTable, type Table, type TableColumn } from '../../input/table';
import { encode } from '../encoding/encode';
import { isLevelCode, type Encoding } from '../encoding/encoding';
import { formatList } from '../wording';
import { requireNoGaps, tableOfMatrix } from './tables';

/** What a model knows of its features. */
export interface Expectation {
  features: number;
  featureNames: readonly string[] | null;
  encoding: Encoding | null;
}

function requireWidth(columns: number, wanted: number, what: string): void {
  if (columns === wanted) return;
  throw invalidData(`x must have the model's ${wanted} ${what}, but it has ${columns}`);
}

/** A model of a plain matrix reads records too, if it has names for its features. */
function encodingByName({ encoding, featureNames }: Expectation): Encoding {
  if (encoding?.named) return encoding;
  if (!featureNames || new Set(featureNames).size < featureNames.length) {
    throw invalidData(
      'x must be a matrix, since the model has no distinct featureNames to match columns by',
    );
  }
  const columns = featureNames.map((name) => ({ name, median: 0, marksGaps: false }));
  return { named: true, imputes: false, categorical: [], columns };
}

/**
 * A record may leave a value out. But filling in a column that is only spelt otherwise, or one that
 * a whole table lacks, would give plausible and wrong answers.
 */
function checkAbsent(absent: string[], others: string[], mayBeGaps: boolean): void {
  const spellings = new Map(others.map((name) => [bare(name), name]));
  const misspelt = absent.find((name) => spellings.has(bare(name)));
  if (misspelt !== undefined) {
    throw invalidData(
      `x must have the model's column ${describe(misspelt)}, ` +
        `but it has ${describe(spellings.get(bare(misspelt)))}; rename that`,
    );
  }
  if (absent.length === 0 || mayBeGaps) return;
  throw invalidData(
    `x must have the model's columns, but it lacks ${formatList(absent.map(describe))}`,
  );
}

function matchByName(input: unknown, { columns }: Encoding): Table {
  // A column that gave no feature is not needed, nor even read.
  const used = columns.filter((code) => !isLevelCode(code) || code.levels.length || code.marksGaps);
  const wanted = new Set(used.map(({ name }) => name));
  const others: string[] = [];
  const keeps = (name: string): boolean => {
    if (!wanted.has(name)) others.push(name);
    return wanted.has(name);
  };
  const categorical = used.filter(isLevelCode).map(({ name }) => name);
  const { rows, columns: found } = atOnce(toTable(input, 'x', { keeps, categorical }));

  const byName = new Map(found.map((column) => [column.name, column]));
  const isUnrelated = found.length === 0 && others.length > 0;
  const absent = [...wanted].filter((name) => !byName.has(name));
  checkAbsent(absent, others, Array.isArray(input) && !isUnrelated);
  const standIn = (name: string): TableColumn => {
    const values = new Float64Array(rows).fill(wanted.has(name) ? NaN : 0);
    return { name, type: 'number', values };
  };
  return { rows, columns: columns.map(({ name }) => byName.get(name) ?? standIn(name)) };
}

function matchByPosition(input: unknown, { columns, imputes, categorical }: Encoding): Table {
  const dense = readDense(input, 'x', { empty: true, missing: imputes, borrow: true });
  const names = columns.map(({ name }) => name);
  if (dense.rows === 0) return tableOfMatrix(dense, names);
  const textual = columns.find(
    (code) => isLevelCode(code) && code.levels.length > 0 && !categorical.includes(code.name),
  );
  if (textual) {
    throw invalidData(
      `x must be records or a table, since the model's column ${describe(textual.name)} is not ` +
        'one of numbers, but it is a matrix',
    );
  }
  requireWidth(dense.columns, columns.length, 'columns');
  return tableOfMatrix(dense, names);
}

export function readQuery(input: unknown, model: Expectation): Features {
  if (isTableInput(input)) {
    const encoding = encodingByName(model);
    const table = matchByName(input, encoding);
    if (!encoding.imputes) requireNoGaps(table);
    return atOnce(encode(table, encoding.columns));
  }
  if (isRecord(input) && !('rows' in input) && !isArrayLike(input) && model.featureNames) {
    throw invalidData('x must be an array of records, but it is an object; write one as [record]');
  }
  const { encoding, features } = model;
  if (encoding) return atOnce(encode(matchByPosition(input, encoding), encoding.columns));
  const x = readFeatures(input, 'x', { empty: true });
  if (x.rows === 0) return { rows: 0, columns: features, data: new Float64Array(0) };
  requireWidth(x.columns, features, 'features');
  return x;
}
