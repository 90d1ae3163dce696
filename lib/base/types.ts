import type { AbstractMatrix } from 'ml-matrix';

export type NumberArray =
  | Float64Array
  | Float32Array
  | Int32Array
  | Uint32Array
  | Int16Array
  | Uint16Array
  | Int8Array
  | Uint8Array
  | Uint8ClampedArray;

/** Rows of numbers, an ml-matrix from any copy of that package, or row-major data. */
export type MatrixInput =
  | ArrayLike<ArrayLike<number | null>>
  | Pick<AbstractMatrix, 'rows' | 'columns' | 'get'>
  | { rows: number; columns: number; data: NumberArray };

/** Measurements: a matrix, whose numbers may be texts; records; or what a reader returns. */
export type MeasuredInput =
  | MatrixInput
  | ArrayLike<ArrayLike<number | string | null>>
  | readonly object[]
  | { rows: number; columns: readonly object[] }
  | { matrix: MatrixInput };

/** Compressed sparse rows: row i holds the entries from `rowStarts[i]` up to `rowStarts[i + 1]`. */
export interface SparseInput {
  rows: number;
  columns: number;
  values: ArrayLike<number>;
  columnIndices: ArrayLike<number>;
  rowStarts: ArrayLike<number>;
}

export type Label = string | number | boolean;

/** As `Partial`, but a property may also be set to `undefined`, which means left out. */
export type Optional<T> = { [K in keyof T]?: T[K] | undefined };

export type GridAxes<P> = { [K in keyof P]?: P[K] | readonly P[K][] | undefined };
export type Grid<P> = GridAxes<P> | readonly GridAxes<P>[];

type KnownOrAnyText<Given, Known> = string extends Given
  ? Extract<Known, string> extends never
    ? Known
    : Known | string
  : Known;

type WidenedAxis<Given, Known> = Given extends readonly (infer Value)[]
  ? readonly KnownOrAnyText<Value, Known>[]
  : KnownOrAnyText<Given, Known> | undefined;

/**
 * The grid `G` as it should be. In a variable, `'rbf'` has become any string, which is let through
 * to be checked at run time. A literal must still be a known value, and a name a known one.
 */
export type WidenedGrid<G, P> = G extends readonly unknown[]
  ? { [I in keyof G]: WidenedGrid<G[I], P> }
  : { [K in keyof G]: K extends keyof P ? WidenedAxis<G[K], P[K]> : never };

export interface FitProgress {
  iteration: number;
  objective: number;
}

export interface SearchProgress {
  /** Fits finished, those taken from a checkpoint included. */
  done: number;
  total: number;
  /** Seconds since the call. */
  elapsed: number;
  /** The best finished setting so far. For PCP its score is an error, so lower is better. */
  best: { params: Record<string, unknown>; score: number } | null;
}

export type Progress = FitProgress | SearchProgress;

export interface RunOptions<P extends Progress = FitProgress> {
  signal?: AbortSignal | undefined;
  /** Default: what the process may use, a container's quota included. */
  cores?: number | undefined;
  onProgress?: ((progress: P) => void) | undefined;
}

/** Where a search runs its tasks. Whoever makes one closes it. */
export interface Executor {
  close(): Promise<void>;
}

export interface SearchOptions extends RunOptions<SearchProgress> {
  /** A file. The same call resumes from it, and it stays when the search ends. */
  checkpoint?: string | undefined;
  /** Default: this machine's threads. */
  executor?: Executor | undefined;
}

export type Verbosity = boolean | 0 | 1 | 2;
export type SearchStatus = 'complete' | 'aborted';

/** A class whose instances only this package makes. */
export type ClassOf<T> = abstract new (...never: never[]) => T;

// So that our types compile with neither @types/node nor the DOM's library. Either adds the rest.
declare global {
  interface AbortSignal {
    readonly aborted: boolean;
  }
  interface URL {
    href: string;
  }
}
