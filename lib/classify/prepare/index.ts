import { invalidData } from '../../base/errors';
import { formatCount } from '../../base/format';
import type { Steps } from '../../base/steps';
import type { Label } from '../../base/types';
import { option, quote, quoteAll } from '../../base/wording';
import { readLabels, selectLabels } from '../../input/labels';
import { numberIn } from '../../table/cells/numbers';
import { asLevels, hasLevels, selectTableRows, type Table } from '../../table/columns';
import { roleOf } from '../../table/roles/judge';
import { glimpseOf, profileOf, type Profile } from '../../table/roles/profile';
import { rowsWhere, type Problem, type Remarks } from '../problem';
import { checkClassSizes, mergeSpellings, requireClasses } from './classes';
import { doubtsOf, findCopies, strengthsAlone } from './leaks';
import { REASONS, SET_ASIDE, type Reason } from './set-aside';
import type { Source } from './source';

export interface SetAside {
  column: string;
  reason: Reason;
}

export interface Prepared extends Remarks {
  problem: Problem;
  setAside: SetAside[];
  /** How much each column of the problem says alone. */
  strengths: number[];
}

function tellSetAside(setAside: readonly SetAside[], hasGroups: boolean, remarks: Remarks): void {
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
function* chooseColumns(source: Source, remarks: Remarks): Steps<[Profile[], SetAside[]]> {
  const used: Profile[] = [];
  const setAside: SetAside[] = [];
  for (const column of source.candidates.columns) {
    const profile = profileOf(column);
    const isKept = source.kept.has(column.name);
    const place = {
      isFirst: column.name === source.names[0],
      hasHeader: false,
      mayGuess: source.names.length > 2,
    };
    const { role } = roleOf(glimpseOf(column), place, profile);
    const reason = isKept ? undefined : SET_ASIDE[role];
    if (reason) {
      setAside.push({ column: column.name, reason });
    } else if (!isKept && !hasLevels(column) && role === 'kinds') {
      remarks.notes.push(`The numbers in ${quote(column.name)} are taken for codes.`);
      used.push({ ...profile, column: asLevels(column) });
    } else {
      const numbers = hasLevels(column) ? column.levels.filter((text) => numberIn(text) % 1) : [];
      if (!isKept && numbers.length > 1) {
        remarks.warnings.push(
          `The column ${quote(column.name)} has both numbers and words, so its numbers are ` +
            'taken for codes, with no order.',
        );
      }
      used.push(profile);
    }
    yield;
  }
  tellSetAside(setAside, source.groups !== null, remarks);
  if (used.length > 0) return [used, setAside];
  const reasons = setAside.map(({ column, reason }) => `${quote(column)} ${REASONS[reason][0]}`);
  throw invalidData(
    setAside.length === 0
      ? 'the table has no column to learn from beside the label'
      : `no column is left to learn from: ${reasons.slice(0, 5).join(', ')}; ` +
          `${option('keep')} uses one regardless`,
  );
}

function labelledRows(source: Source, x: Table, remarks: Remarks): Problem {
  const rows = rowsWhere(x.rows, (row) => source.y[row] !== null);
  const labels = Array.from(rows, (row) => source.y[row]);
  const asGiven = readLabels<Label>(labels, source.label);
  const y = source.isLabelVerbatim ? asGiven : mergeSpellings(asGiven, remarks);
  requireClasses(y, source.label, remarks);
  const left = x.rows - rows.length;
  if (left === 0) return { x, y, groups: source.groups };
  const count = left === 1 ? 'One row has' : `${formatCount(left)} rows have`;
  remarks.notes.push(`${count} no label, and ${left === 1 ? 'is' : 'are'} left out.`);
  const groups = source.groups && selectLabels(source.groups, rows);
  return { x: selectTableRows(x, rows), y, groups };
}

/** From the caller's columns to a problem that can be trusted, with every choice put in words. */
export function* prepare(source: Source): Steps<Prepared> {
  const remarks = { notes: source.notes, warnings: source.warnings };
  const [profiles, setAside] = yield* chooseColumns(source, remarks);
  const columns = profiles.map(({ column }) => column);
  const problem = labelledRows(source, { rows: source.candidates.rows, columns }, remarks);
  checkClassSizes(problem, source.label, remarks);

  const copies = problem.groups ? null : yield* findCopies(problem);
  if (copies) {
    const count = formatCount(problem.x.rows - copies.classes.length);
    remarks.notes.push(`${count} rows repeat another, so no split parts a row from its copies.`);
    problem.groups = copies;
  }
  const strengths = yield* strengthsAlone(problem);
  remarks.warnings.push(...doubtsOf(problem, profiles, strengths));
  return { ...remarks, problem, setAside, strengths };
}
