// Which rows are tested, and which are left to choose and to fit on.
import { invalidData } from '../../base/errors';
import { formatCount } from '../../base/format';
import { splitAt, type RowSplit } from '../../gensvm/splits/assign';
import type { Effort } from '../effort';
import {
  foldsOf,
  forwardSplits,
  rowsWhere,
  spreadOf,
  subset,
  unitsOf,
  type Problem,
} from '../problem';

export interface Design {
  /** With nesting, each split chooses afresh on its training rows. Otherwise all share one choice. */
  method: 'nested' | 'holdOut';
  splits: RowSplit[];
  /** The rows on which the final model's settings are chosen. */
  choice: Problem;
  note: string;
}

/** An accuracy on this many rows has a standard error of at most 0.01. */
const ENOUGH_TEST_ROWS = 2500;
/** Of a class's rows or groups. A part of fewer says too little about the others. */
const FEWEST_TO_HOLD_OUT = 100;
const SLICES = 20;
/** Of those slices, so that a tested model has learnt from three quarters of the rows or more. */
const MOST_SLICES_IN_A_TEST = 5;

function nested(problem: Problem, effort: Effort, seed: number): Design {
  const count = Math.min(problem.x.rows <= effort.tenFoldRows ? 10 : 5, unitsOf(problem));
  const folds = foldsOf(problem, count, seed);
  return {
    method: 'nested',
    splits: Array.from({ length: count }, (_, fold) => splitAt(folds, fold)),
    choice: problem,
    note:
      `The estimate is from nested cross-validation: the whole search was repeated for each of ` +
      `${count} folds, without the rows that then tested it.`,
  };
}

function holdOut(problem: Problem, seed: number): Design {
  const { rows } = problem.x;
  const share = Math.min(Math.max(ENOUGH_TEST_ROWS / rows, 0.2), 0.5);
  const held = Math.ceil(SLICES * share);
  const count = Math.ceil(held / MOST_SLICES_IN_A_TEST);
  const tests = foldsOf(problem, SLICES, seed).map((slice) =>
    slice >= SLICES - held ? slice % count : -1,
  );
  const others = rowsWhere(rows, (row) => tests[row] < 0);
  return {
    method: 'holdOut',
    splits: Array.from({ length: count }, (_, test) => splitAt(tests, test)),
    choice: subset(problem, others),
    note:
      `The estimate is from ${formatCount(rows - others.length)} rows that were held out of the ` +
      'search, and of the fits that predicted them.',
  };
}

function forward(problem: Problem, isNested: boolean): Design {
  const { rows } = problem.x;
  const share = isNested ? 0.5 : Math.min(Math.max(ENOUGH_TEST_ROWS / rows, 0.2), 0.5);
  const splits = forwardSplits(problem, isNested ? 5 : 2, share).filter(
    ({ train }) => spreadOf(subset(problem, train)).filter((count) => count >= 3).length >= 2,
  );
  if (splits.length === 0) {
    throw invalidData(
      'with order, the earlier rows must have two classes to learn from, and later ones must follow, but no moment parts the rows so',
    );
  }
  const tested = formatCount(splits.reduce((sum, { test }) => sum + test.length, 0));
  return {
    method: isNested ? 'nested' : 'holdOut',
    splits,
    choice: isNested ? problem : subset(problem, splits[0].train),
    note: `The estimate is from the last ${tested} rows, each predicted by a model that was chosen and fitted on earlier rows alone.`,
  };
}

/** Beyond this, nesting would take too long for the sake of a rare class. */
const MOST_NESTED_ROWS = 20_000;

/** With `weighsClasses`, the score hangs on the smallest class, of which every row must then be tested. */
export function designFor(
  problem: Problem,
  effort: Effort,
  seed: number,
  weighsClasses = false,
): Design {
  const { rows } = problem.x;
  const spread = spreadOf(problem);
  const commonClasses = spread.filter((count) => count >= FEWEST_TO_HOLD_OUT).length;
  const hasRareClass =
    weighsClasses &&
    commonClasses < spread.length &&
    spread.length <= 10 &&
    rows <= MOST_NESTED_ROWS;
  // Many classes of a few dozen rows each give a part enough rows to go by.
  const isThin = commonClasses < 2 && spread.filter((count) => count >= 20).length < 20;
  const isNested = rows <= effort.nestedRows || isThin || hasRareClass;
  if (problem.times) return forward(problem, isNested);
  return isNested ? nested(problem, effort, seed) : holdOut(problem, seed);
}
