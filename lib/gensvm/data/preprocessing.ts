import type { Matrix } from 'ml-matrix';
import { invalidData } from '../../base/errors';
import { isSparse, type Features } from '../../base/matrices';
import { atOnce } from '../../base/steps';
import type { Label, MatrixInput, SparseInput } from '../../base/types';
import { boolean, seed } from '../../input/checks';
import { readFeatures, selectRows } from '../../input/features';
import { decode, readLabels, requireSameLength } from '../../input/labels';
import { toMatrix } from '../../input/matrix';
import { readOptions } from '../../input/options';
import { toTable } from '../../input/table';
import { RGenerator } from '../../random/generator';
import { selectTableRows, type Table } from '../../table/columns';
import { isTableInput } from '../../table/gather/gather';
import { holdOut, testSize } from '../splits/assign';
import type { DataRecord } from './input';
import { encodingSchema, type EncodingOptions } from './tables';

/** Sparse input stays sparse. */
type Output<X> = X extends SparseInput ? SparseInput : Matrix;

function toOutput<X>(x: Features): Output<X> {
  return (isSparse(x) ? x : toMatrix(x)) as Output<X>;
}

export interface TrainTestOptions {
  /** A share of the rows if under 1, or else a number of rows. Default 0.25. */
  testSize?: number | undefined;
  /** Whether each class gives its share of the test rows. Default true. */
  stratify?: boolean | undefined;
  /** Default 0. */
  seed?: number | undefined;
  /** `'impute'` lets a matrix keep its gaps, as NaN, for a fit to fill in. */
  missing?: EncodingOptions['missing'];
}

export interface TrainTestSplit<X, L> {
  xTrain: X;
  xTest: X;
  yTrain: L[];
  yTest: L[];
  trainIndices: number[];
  testIndices: number[];
}

/** The rows of `x`, and a way to take some of them in the form that `x` has. */
function readRows(x: unknown, missing: boolean): [number, (rows: Int32Array) => unknown] {
  if (!isTableInput(x)) {
    const features = readFeatures(x, 'x', { missing });
    return [features.rows, (rows) => toOutput(selectRows(features, rows))];
  }
  if (Array.isArray(x)) return [x.length, (rows) => decode(x, rows)];
  const table = atOnce(toTable(x, 'x'));
  return [table.rows, (rows) => selectTableRows(table, rows)];
}

/** Sets some rows aside at random. Both parts keep the rows' order. */
export function trainTestSplit<X extends MatrixInput | SparseInput, L extends Label>(
  x: X,
  y: ArrayLike<L>,
  options?: TrainTestOptions,
): TrainTestSplit<Output<X>, L>;
/** The parts hold the caller's own records. */
export function trainTestSplit<R extends DataRecord, L extends Label>(
  x: readonly R[],
  y: ArrayLike<L>,
  options?: TrainTestOptions,
): TrainTestSplit<R[], L>;
export function trainTestSplit<L extends Label>(
  x: Table,
  y: ArrayLike<L>,
  options?: TrainTestOptions,
): TrainTestSplit<Table, L>;
export function trainTestSplit<L extends Label>(
  x: unknown,
  y: ArrayLike<L>,
  options?: TrainTestOptions,
): TrainTestSplit<unknown, L> {
  const { missing } = encodingSchema;
  const given = readOptions(options, { testSize, stratify: boolean, seed, missing });
  const [count, select] = readRows(x, given.missing === 'impute');
  const { classes, codes } = readLabels<L>(y, 'y');
  requireSameLength('y', codes.length, 'x', count);
  const strata = given.stratify === false ? codes.map(() => 0) : codes;
  const { train, test } = holdOut(strata, given.testSize ?? 0.25, new RGenerator(given.seed ?? 0));
  const labelsOf = (rows: Int32Array): L[] =>
    decode(
      classes,
      rows.map((row) => codes[row]),
    );
  return {
    xTrain: select(train),
    xTest: select(test),
    yTrain: labelsOf(train),
    yTest: labelsOf(test),
    trainIndices: [...train],
    testIndices: [...test],
  };
}

function entriesOf(x: Features): { values: Float64Array; columnOf: (at: number) => number } {
  return isSparse(x)
    ? { values: x.values, columnOf: (at) => x.columnIndices[at] }
    : { values: x.data, columnOf: (at) => at % x.columns };
}

/**
 * Divides each column by its largest size in `reference`, by default `x` itself. To scale test
 * rows, give the training rows as `reference`. A column that is zero there stays as it is.
 */
export function maxabsScale<X extends MatrixInput | SparseInput>(
  x: X,
  reference?: MatrixInput | SparseInput,
): Output<X> {
  const scaled = readFeatures(x, 'x');
  const source = reference === undefined ? scaled : readFeatures(reference, 'reference');
  if (source.columns !== scaled.columns) {
    throw invalidData(
      `reference must have the ${scaled.columns} columns of x, but it has ${source.columns}`,
    );
  }
  const sizes = new Float64Array(source.columns);
  const from = entriesOf(source);
  from.values.forEach((value, at) => {
    sizes[from.columnOf(at)] = Math.max(sizes[from.columnOf(at)], Math.abs(value));
  });
  const { values, columnOf } = entriesOf(scaled);
  values.forEach((value, at) => (values[at] = value / (sizes[columnOf(at)] || 1)));
  return toOutput<X>(scaled);
}
