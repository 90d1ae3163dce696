import { dot } from '../../base/dot';
import { distance, type Axis } from './space';

export interface Belief {
  mean: number;
  deviation: number;
}

export interface Hyperparameters {
  /** One for each axis. */
  lengths: readonly number[];
  /** The variance of what a smooth surface cannot follow, as a share of the surface's. */
  nugget: number;
}

/**
 * A Gaussian process over the rows of a grid, with a Matérn 3/2 kernel. Its constant mean and its
 * variance are the likeliest ones.
 */
export class GaussianProcess {
  /** Up to a constant. */
  readonly logLikelihood: number;
  /** The rows of the lower Cholesky factor of the correlations. */
  private readonly factor: Float64Array[] = [];
  private readonly whitenedResiduals: Float64Array;
  private readonly level: number;
  private readonly variance: number;
  private readonly scratch: Float64Array;

  constructor(
    private readonly axes: readonly Axis[],
    private readonly rows: readonly number[],
    values: readonly number[],
    private readonly hyperparameters: Hyperparameters,
  ) {
    const count = rows.length;
    this.scratch = new Float64Array(count);
    let logDeterminant = 0;
    rows.forEach((row, i) => {
      const line = this.whitenedCorrelations(row, i).slice(0, i + 1);
      line[i] = Math.sqrt(1 + hyperparameters.nugget - dot(line, line, i));
      logDeterminant += 2 * Math.log(line[i]);
      this.factor.push(line);
    });
    const ones = this.whiten(new Float64Array(count).fill(1), count);
    const whitened = this.whiten(Float64Array.from(values), count);
    this.level = dot(ones, whitened) / dot(ones, ones);
    this.whitenedResiduals = whitened.map((value, i) => value - this.level * ones[i]);
    this.variance = dot(this.whitenedResiduals, this.whitenedResiduals) / count;
    this.logLikelihood = -(count * Math.log(this.variance) + logDeterminant) / 2;
  }

  predict(row: number): Belief {
    const weights = this.whitenedCorrelations(row, this.rows.length);
    const unexplained = Math.max(0, 1 - dot(weights, weights));
    return {
      mean: this.level + dot(weights, this.whitenedResiduals),
      deviation: Math.sqrt(this.variance * unexplained),
    };
  }

  private correlation(a: number, b: number): number {
    const scaled = Math.sqrt(3) * distance(this.axes, this.hyperparameters.lengths, a, b);
    return (1 + scaled) * Math.exp(-scaled);
  }

  /** With the first `count` scored rows. The next call overwrites it. */
  private whitenedCorrelations(row: number, count: number): Float64Array {
    for (let i = 0; i < count; i++) this.scratch[i] = this.correlation(row, this.rows[i]);
    return this.whiten(this.scratch, count);
  }

  /** Solves with the factor, in place. */
  private whiten(vector: Float64Array, count: number): Float64Array {
    for (let i = 0; i < count; i++) {
      vector[i] = (vector[i] - dot(this.factor[i], vector, i)) / this.factor[i][i];
    }
    return vector;
  }
}
