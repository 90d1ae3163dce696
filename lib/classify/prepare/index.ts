import { invalidData } from '../../base/errors';
import { formatCount } from '../../base/format';
import { filtered, type Steps } from '../../base/steps';
import type { Label } from '../../base/types';
import { option, quote, quoteAll } from '../../base/wording';
import { readLabels } from '../../input/labels';
import { numberIn } from '../../table/cells/numbers';
import { asLevels, hasLevels, type Table } from '../../table/columns';
import { kindFor } from '../../table/encode/codes';
import { roleOf } from '../../table/roles/judge';
import { glimpseOf, profileOf, type Profile } from '../../table/roles/profile';
import { rowsWhere, subset, withColumns, type Problem, type Remarks } from '../problem';
import { checkClassSizes, mergeSpellings, requireClasses } from './classes';
import { asExtra, isExtra } from './extras';
import { doubtsOf, findCopies, strengthsAlone } from './leaks';
import { findNearCopies, resemblesNeighbours } from './neighbours';
import { REASONS, SET_ASIDE, type Reason } from './set-aside';
import type { Source } from './source';

export interface SetAside {
  column: string;
  reason: Reason;
}

export interface Prepared extends Remarks {
  problem: Problem;
  setAside: SetAside[];
  /** Those of them that `problem` still has, for a choice to take or leave. */
  extras: SetAside[];
  /** How much each column of the problem says alone. */
  strengths: number[];
}

export function tellSetAside(
  setAside: readonly SetAside[],
  hasGroups: boolean,
  remarks: Remarks,
): void {
  for (const [reason, [one, several]] of Object.entries(REASONS)) {
    const names = setAside.filter((entry) => entry.reason === reason).map(({ column }) => column);
    if (names.length === 0) continue;
    remarks.notes.push(
      names.length > 1
        ? `The columns ${quoteAll(names)} ${several}, so they are set aside.`
        : `The column ${quote(names[0])} ${one}, so it is set aside.`,
    );
    if (reason === 'units') {
      remarks.warnings.push(`To learn from ${quoteAll(names)}, write the numbers without units.`);
    }
    if (reason !== 'group' || hasGroups) continue;
    remarks.warnings.push(
      `Several rows share each value of ${quote(names[0])}. If they are of one subject, name it ` +
        `with ${option('groups')}: otherwise the estimate is for subjects that the model has seen.`,
    );
  }
}

/** The columns to learn from. They are judged on all rows, since a gap would hide a counter. */
function* chooseColumns(
  source: Source,
  remarks: Remarks,
): Steps<[Profile[], SetAside[], SetAside[]]> {
  const used: Profile[] = [];
  const [setAside, extras]: SetAside[][] = [[], []];
  for (const column of source.candidates.columns) {
    yield;
    const profile = profileOf(column);
    yield;
    const isKept = source.kept.has(column.name);
    const place = {
      isFirst: column.name === source.names[0],
      hasHeader: false,
      mayGuess: source.names.length > 2,
    };
    const { role } = roleOf(glimpseOf(column), place, profile);
    const reason = isKept ? undefined : SET_ASIDE[role];
    const extra = reason && asExtra(profile, reason);
    if (source.texts.has(column.name)) {
      used.push({ ...profile, column: { ...asLevels(column), asWords: true } });
    } else if (reason) {
      (extra ? extras : setAside).push({ column: column.name, reason });
      if (extra) used.push({ ...profile, column: extra });
    } else if (!isKept && !hasLevels(column) && role === 'kinds') {
      remarks.notes.push(`The numbers in ${quote(column.name)} are taken for codes.`);
      used.push({ ...profile, column: asLevels(column) });
    } else {
      const numbers = hasLevels(column)
        ? yield* filtered(column.levels, (text) => numberIn(text, '.') % 1)
        : [];
      if (!isKept && numbers.length > 1) {
        remarks.warnings.push(
          `The column ${quote(column.name)} has both numbers and words, so its numbers are ` +
            'taken for codes, with no order.',
        );
      }
      used.push(profile);
    }
  }
  tellSetAside(setAside, source.groups !== null, remarks);
  if (used.length > extras.filter(({ reason }) => reason === 'date').length)
    return [used, setAside, extras];
  setAside.push(...extras);
  const reasons = setAside.map(({ column, reason }) => `${quote(column)} ${REASONS[reason][0]}`);
  throw invalidData(
    setAside.length === 0
      ? 'the table has no column to learn from beside the label'
      : `no column is left to learn from: ${reasons.slice(0, 5).join(', ')}; ` +
          `${option('keep')} uses one regardless`,
  );
}

function labelledRows(source: Source, x: Table, remarks: Remarks): Problem {
  const { groups, weights, times } = source;
  const rows = rowsWhere(x.rows, (row) => source.y[row] !== null && weights?.[row] !== 0);
  if (times) rows.sort((a, b) => times[a] - times[b] || a - b);
  const labels = Array.from(rows, (row) => source.y[row]);
  const asGiven = readLabels<Label>(labels, source.label);
  const y = source.isLabelVerbatim ? asGiven : mergeSpellings(asGiven, remarks);
  requireClasses(y, source.label, remarks);
  const left = x.rows - rows.length;
  if (left === 0 && !times) return { x, y, groups, weights };
  const count = left === 1 ? 'One row has' : `${formatCount(left)} rows have`;
  if (left > 0)
    remarks.notes.push(
      `${count} no label${weights ? ' or no weight' : ''}, and ${left === 1 ? 'is' : 'are'} left out.`,
    );
  return {
    ...subset(
      { x, y: { classes: [0], codes: new Int32Array(x.rows) }, groups, weights, times },
      rows,
    ),
    y,
  };
}

/** The groups that copies of rows make, with a warning if the rows depend on each other in other ways. */
function* findDependence(problem: Problem, { notes, warnings }: Remarks): Steps<Problem['groups']> {
  const plain = withColumns(problem, (column) => !isExtra(column));
  const copies = yield* findCopies(
    plain.x.columns.length > 0 && !problem.x.columns.some((column) => kindFor(column) === 'text')
      ? plain
      : problem,
  );
  const near = copies ? null : yield* findNearCopies(plain);
  if (copies) {
    notes.push(
      `${formatCount(problem.x.rows - copies.classes.length)} rows repeat another, so no split parts a row from its copies.`,
    );
  } else if (near) {
    warnings.push(
      `The rows fall into ${formatCount(near.classes.length)} sets of near copies, which no split parts. ` +
        `If those are subjects that were measured several times, name them with ${option('groups')}.`,
    );
  }
  if (!near && resemblesNeighbours(plain)) {
    warnings.push(
      'Each row resembles the rows beside it, so the estimate is likely far too high for new rows. ' +
        `If they follow each other in time, name that column with ${option('order')}; if they come in batches, with ${option('groups')}.`,
    );
  }
  return copies ?? near;
}

/** From the caller's columns to a problem that can be trusted, with every choice put in words. */
export function* prepare(source: Source): Steps<Prepared> {
  const remarks = { notes: source.notes, warnings: source.warnings };
  const [profiles, setAside, extras] = yield* chooseColumns(source, remarks);
  const columns = profiles.map(({ column }) => column);
  yield;
  const problem = labelledRows(source, { rows: source.candidates.rows, columns }, remarks);
  checkClassSizes(problem, source.label, remarks);
  yield;

  if (!problem.groups && !problem.times) problem.groups = yield* findDependence(problem, remarks);
  yield;
  const strengths = yield* strengthsAlone(problem);
  remarks.warnings.push(...doubtsOf(problem, profiles, strengths));
  return { ...remarks, problem, setAside, extras, strengths };
}
