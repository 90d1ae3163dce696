import type { Matrix } from 'ml-matrix';
import { invalidData } from '../base/errors';
import type { Label, MatrixInput, SparseInput } from '../base/types';
import { boolean, seed } from '../input/checks';
import { isSparse, readFeatures, selectRows, type Features } from '../input/features';
import { decode, readLabels, requireSameLength } from '../input/labels';
import { toMatrix } from '../input/matrix';
import { readOptions } from '../input/options';
import { RGenerator } from '../random/generator';
import { holdOut, testSize } from './splits/assign';

/** Sparse input stays sparse. */
type Output<X> = X extends SparseInput ? SparseInput : Matrix;

function toOutput<X>(x: Features): Output<X> {
  return (isSparse(x) ? x : toMatrix(x)) as Output<X>;
}

export interface TrainTestOptions {
  /** A share of the rows if under 1, or else a number of rows. Default 0.25. */
  testSize?: number;
  /** Whether each class gives its share of the test rows. Default true. */
  stratify?: boolean;
  /** Default 0. */
  seed?: number;
}

export interface TrainTestSplit<X, L> {
  xTrain: X;
  xTest: X;
  yTrain: L[];
  yTest: L[];
  trainIndices: number[];
  testIndices: number[];
}

/** Sets some rows aside at random. Both parts keep the rows' order. */
export function trainTestSplit<X extends MatrixInput | SparseInput, L extends Label>(
  x: X,
  y: ArrayLike<L>,
  options?: TrainTestOptions,
): TrainTestSplit<Output<X>, L> {
  const given = readOptions(options, { testSize, stratify: boolean, seed });
  const features = readFeatures(x, 'x');
  const { classes, codes } = readLabels<L>(y, 'y');
  requireSameLength('y', codes.length, 'x', features.rows);
  const strata = given.stratify === false ? codes.map(() => 0) : codes;
  const { train, test } = holdOut(strata, given.testSize ?? 0.25, new RGenerator(given.seed ?? 0));
  const labelsOf = (rows: Int32Array): L[] =>
    decode(
      classes,
      rows.map((row) => codes[row]),
    );
  return {
    xTrain: toOutput<X>(selectRows(features, train)),
    xTest: toOutput<X>(selectRows(features, test)),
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
