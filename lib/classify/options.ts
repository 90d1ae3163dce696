import type { Label, SearchOptions, Verbosity } from '../base/types';
import type { Scorer } from '../gensvm';
import { boolean, deferred, listOf, oneOf, seed } from '../input/checks';
import type { Checked } from '../input/options';
import type { DecisionOptions } from '../predict/costs';
import { column } from '../read/request/options';
import type { Column } from '../read/request/types';
import { searchSchema, verbosity } from '../search/options';
import { EFFORT_NAMES, type EffortName } from './effort';
import { readClassifierScorer, type ClassifierScorer } from './goal';

/** A column is a name, or an index from 0. A negative index counts from the end. */
export interface TuneClassifierOptions<L extends Label = Label>
  extends SearchOptions, DecisionOptions {
  /** The column of classes. Default: the plain candidate, if there is one. */
  label?: Column | undefined;
  /** Columns to leave out. They may hold anything. */
  ignore?: readonly Column[] | undefined;
  /** Columns to use, although they look like IDs, dates or free text. */
  keep?: readonly Column[] | undefined;
  /** Columns whose numbers are codes. They are always used. */
  categorical?: readonly Column[] | undefined;
  /** Whether classes and levels that differ only in how they were typed become one. Default true. */
  mergeSpellings?: boolean | undefined;
  /** A column, or a value for each row. No group is ever both learnt from and tested on. */
  groups?: Column | ArrayLike<Label> | undefined;
  /** Columns of free text whose words are to be learnt from. Unasked, that happens where it clearly helps. */
  text?: readonly Column[] | undefined;
  /** The column that orders the rows in time. Every test row is then later than the rows learnt from. */
  order?: Column | undefined;
  /** A column, or a value for each row: what the row counts for, in fits and in scores. */
  sampleWeights?: Column | ArrayLike<number> | undefined;
  /** Picks the settings, and is what `estimate` measures. Default `'accuracy'`. */
  scoring?: ClassifierScorer | Scorer<L> | undefined;
  /** How many settings are tried, and on how many rows. Default `'normal'`. */
  effort?: EffortName | undefined;
  /** Default 0. */
  seed?: number | undefined;
  /** A progress bar on stderr. Default: whether that is a terminal. */
  verbose?: Verbosity | undefined;
}

export const tuneSchema = {
  ...searchSchema,
  label: column,
  ignore: listOf(column),
  keep: listOf(column),
  categorical: listOf(column),
  mergeSpellings: boolean,
  groups: deferred,
  text: listOf(column),
  order: column,
  sampleWeights: deferred,
  costs: deferred,
  threshold: deferred,
  scoring: readClassifierScorer,
  effort: oneOf(EFFORT_NAMES),
  seed,
  verbose: verbosity,
};

export type Given = Checked<typeof tuneSchema>;
