import type { Race } from '../../search/plan';
import type { Call } from '../../search/session';
import type { HoldOut } from '../data/hold-out';
import type { ScaleFunc } from '../data/scaling';
import type { GridRow } from './check';
import { succeeded, type Fit } from './results/runs';

/** Which rows of the grid a search fits. */
export interface Chooser {
  /** The most rows that it gives in all. */
  count: number;
  /** In the order of the grid. */
  first(seed: number): GridRow[];
  /** The next row, or none, given the error of each row fitted so far: null if it has failed. */
  next?(errors: ReadonlyMap<GridRow, number | null>, seed: number): Promise<GridRow | undefined>;
}

/** What tells one PCP search from another. */
export interface SearchDesign extends Call {
  chooser: Chooser;
  runs: number;
  race: Race<Fit> | undefined;
  holdOut: HoldOut;
  /** The fraction of entries to hide, and the option that gave it. */
  hide: { option: string; fraction: number };
  errorWithSparse: boolean;
  keepMatrices: boolean;
  everyRank: boolean;
  scaleFunc?: ScaleFunc;
  /** The options that change results, for a checkpoint. */
  identity: object;
}

/** The option by which another part of the package races a search on terms of its own. */
export const RACE_RULES = Symbol('race rules');

export function raceFor(given: { race?: boolean; [RACE_RULES]?: Race<Fit> }): SearchDesign['race'] {
  if (!given.race) return undefined;
  return given[RACE_RULES] ?? { score: (fit) => (succeeded(fit) ? fit.error : null) };
}

/** The rows that no earlier search has scored. */
export function untriedRows(rows: readonly GridRow[]): GridRow[] {
  return rows.filter(({ figures }) => !figures);
}

export function chooseAll(rows: readonly GridRow[]): Chooser {
  const untried = untriedRows(rows);
  return { count: untried.length, first: () => untried };
}
