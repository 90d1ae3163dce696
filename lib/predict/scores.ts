// A model's decision values in plain JavaScript. native/gensvm/predict.cc does the same in the addon.
import { GensvmPcpError } from '../base/errors';
import { isSparse, type Dense, type Features } from '../base/matrices';
import type { ModelParts, Scaling } from './parts';

/** Writes the sums of the predictor's rows, each times its feature or kernel value, for one row. */
type Projector = (scaled: Float64Array, sums: Float64Array) => void;

function scalerOf({
  offsets,
  factors,
  knees,
}: Scaling): (value: number, feature: number) => number {
  return (value, f) => {
    const knee = knees ? knees[f] : 0;
    return (
      ((knee > 0 ? Math.sign(value) * Math.log1p(Math.abs(value) / knee) : value) - offsets[f]) *
      factors[f]
    );
  };
}

function addRow({ columns, data }: Dense, row: number, factor: number, sums: Float64Array): void {
  for (let k = 0; k < columns; k++) sums[k] += factor * data[(1 + row) * columns + k];
}

type Comparison = (a: Float64Array, start: number, b: Float64Array) => number;

// A loop for each kernel, so that none of them branches.
const COMPARISONS: Record<'rbf' | 'laplacian' | 'product', Comparison> = {
  rbf(a, start, b) {
    let sum = 0;
    for (let f = 0; f < b.length; f++) sum += (a[start + f] - b[f]) * (a[start + f] - b[f]);
    return sum;
  },
  laplacian(a, start, b) {
    let sum = 0;
    for (let f = 0; f < b.length; f++) sum += Math.abs(a[start + f] - b[f]);
    return sum;
  },
  product(a, start, b) {
    let sum = 0;
    for (let f = 0; f < b.length; f++) sum += a[start + f] * b[f];
    return sum;
  },
};

function kernelProjector(
  { params, predictor, scaling }: ModelParts<unknown>,
  basis: Features,
  zeros: Float64Array,
): Projector {
  const { kernel, coef, degree } = params;
  const [gamma, scale] = [params.gamma as number, scalerOf(scaling)];
  const isDistance = kernel === 'rbf' || kernel === 'laplacian';
  const compare = COMPARISONS[isDistance ? kernel : 'product'];
  const valueOf = (sum: number): number =>
    isDistance
      ? Math.exp(-gamma * sum)
      : kernel === 'poly'
        ? (gamma * sum + coef) ** degree
        : Math.tanh(gamma * sum + coef);
  if (!isSparse(basis)) {
    const rows = basis.data.map((value, at) => scale(value, at % basis.columns));
    return (query, sums) => {
      for (let i = 0; i < basis.rows; i++)
        addRow(predictor, i, valueOf(compare(rows, i * basis.columns, query)), sums);
    };
  }
  const { rowStarts, columnIndices } = basis;
  const values = basis.values.map((value, at) => scale(value, columnIndices[at]));
  const term = (a: number, b: number): number =>
    kernel === 'rbf' ? (a - b) * (a - b) : kernel === 'laplacian' ? Math.abs(a - b) : a * b;
  // A sparse row differs from a row of zeros only in its entries.
  return (query, sums) => {
    const ofZeros = compare(zeros, 0, query);
    for (let i = 0; i < basis.rows; i++) {
      let sum = ofZeros;
      for (let at = rowStarts[i]; at < rowStarts[i + 1]; at++) {
        const f = columnIndices[at];
        sum += term(values[at], query[f]) - term(zeros[f], query[f]);
      }
      addRow(predictor, i, valueOf(sum), sums);
    }
  };
}

/** The inner products of points in the simplex space with each class's vertex. */
export function towardsVertices({ rows, columns: axes, data: points }: Dense): Dense {
  const data = new Float64Array(rows * (axes + 1));
  for (let row = 0; row < rows; row++) {
    let later = 0;
    for (let axis = axes - 1; axis >= 0; axis--) {
      const unit = points[row * axes + axis] / Math.sqrt(2 * (axis + 1) * (axis + 2));
      data[row * (axes + 1) + axis + 1] = later + (axis + 1) * unit;
      later -= unit;
    }
    data[row * (axes + 1)] = later;
  }
  return { rows, columns: axes + 1, data };
}

/** Makes the function that gives each row's point in the simplex space. */
export function projectorOf(parts: ModelParts<unknown>): (x: Features) => Dense {
  const { predictor, basis, scaling } = parts;
  const scale = scalerOf(scaling);
  const zeros = scaling.factors.map((_, f) => scale(0, f));
  const origin = predictor.data.slice(0, predictor.columns);
  if (!basis) zeros.forEach((zero, f) => addRow(predictor, f, zero, origin));
  const project = basis && kernelProjector(parts, basis, zeros);
  const scaled = zeros.slice();
  return (x) => {
    const { columns } = predictor;
    const data = new Float64Array(x.rows * columns);
    for (let row = 0; row < x.rows; row++) {
      const sums = data.subarray(row * columns, (row + 1) * columns);
      if (isSparse(x)) {
        sums.set(origin);
        if (project) scaled.set(zeros);
        for (let at = x.rowStarts[row]; at < x.rowStarts[row + 1]; at++) {
          const f = x.columnIndices[at];
          scaled[f] = scale(x.values[at], f);
          if (!project) addRow(predictor, f, scaled[f] - zeros[f], sums);
        }
      } else {
        for (let k = 0; k < columns; k++) sums[k] = predictor.data[k];
        for (let f = 0; f < x.columns; f++) {
          scaled[f] = scale(x.data[row * x.columns + f], f);
          if (!project) addRow(predictor, f, scaled[f], sums);
        }
      }
      project?.(scaled, sums);
    }
    if (data.every(Number.isFinite)) return { rows: x.rows, columns, data };
    throw new GensvmPcpError('ERR_NUMERIC', 'a prediction overflowed; rescale the features');
  };
}
