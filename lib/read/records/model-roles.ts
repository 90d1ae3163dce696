// Finds, in a file to predict, the columns of the table that a classifier was tuned on.
import type { Steps } from '../../base/steps';
import type { Label } from '../../base/types';
import { option, quote, quoteAll } from '../../base/wording';
import { nameFinder } from '../../table/match/columns';
import type { Reading } from '../request/reading';
import type { Column } from '../request/types';
import { withoutPadding, type ColumnInfo, type Columns, type Roles } from '../table/columns';
import { joined, RowNames } from '../table/row-names';
import { classFinder } from '../values/labels';
import { nameOf } from './table-columns';

/** The table that a model was tuned on. */
export interface Origin {
  /** All of its columns, in order. */
  columns: readonly string[];
  label: string;
  /** The columns that name its rows, the most telling first. */
  ids: readonly string[];
}

export interface Needs extends Origin {
  features: readonly string[];
  /** Those of them that a file may lack. */
  optional: readonly string[];
  classes: readonly Label[];
}

type Finder = (name: string) => ColumnInfo | undefined;

const isPositional = (name: string): boolean => /^column \d+$/.test(name);

function holdsClasses({ cells }: ColumnInfo, classes: readonly Label[]): boolean {
  const toClass = classFinder(classes);
  // With and without the full stop that ends each line of some files.
  const isClass = (cell: string): boolean =>
    [cell, cell.replace(/\.$/, ''), `${cell}.`].some((text) => toClass(text) !== undefined);
  const filled = cells.filter((cell) => cell !== '' && cell !== '?');
  return filled.filter(isClass).length >= 0.9 * filled.length;
}

/** With no names to go by, the file must have all columns or just the features, with or without the label. */
function byPosition(
  columns: Columns,
  given: ColumnInfo | undefined,
  needs: Needs,
  reading: Reading,
): Finder {
  const { label, features, classes } = needs;
  const whole = withoutPadding(columns.all);
  const rest = columns.available().filter(({ index }) => index < whole.length);
  const [needed, available] = [
    new Set([label, ...features]),
    new Set<ColumnInfo | undefined>(rest),
  ];
  const used = needs.columns.filter((name) => needed.has(name));
  const layouts = [needs.columns, used].flatMap((all) => [
    all,
    all.filter((name) => name !== label),
  ]);
  const fits = [whole, rest].flatMap((file) =>
    layouts
      .filter((names) => names.length === file.length)
      .map((names) => new Map(names.map((name, i) => [name, file[i]])))
      .filter((found) => {
        const column = found.get(label);
        return given ? column === given : !column || holdsClasses(column, classes);
      })
      .filter((found) => features.every((name) => available.has(found.get(name)))),
  );
  const showsIds = (found: Map<string, ColumnInfo>): boolean =>
    needs.ids.some((name) => found.has(name) && columns.identifies(found.get(name) as ColumnInfo));
  const likely = fits.some(showsIds) ? fits.filter(showsIds) : fits;
  const [first] = likely;
  const agrees = (found: Map<string, ColumnInfo>): boolean =>
    features.every((name) => found.get(name) === first.get(name));
  if (first && likely.every(agrees)) return (name) => first.get(name);
  throw reading.dataError(
    `the columns have no names to match, and it is unclear which of the ${whole.length} are the ` +
      `model's ${features.length} features; give all ${needs.columns.length} columns of the ` +
      `training file, or name the others with ${option('label')} and ${option('ignore')}`,
  );
}

/** The features in the model's order, the label if the file has it, and the column of IDs. */
export function* rolesFor(
  columns: Columns,
  wanted: Column | undefined,
  needs: Needs,
  keepsIds: boolean,
  reading: Reading,
): Steps<Roles> {
  const given = wanted === undefined ? undefined : columns.find(wanted, 'label');
  const available = columns.available();
  const named = yield* nameFinder(available.map((column) => ({ name: nameOf(column), column })));
  const hasNames = columns.hasHeader && !needs.columns.every(isPositional);
  const find: Finder = hasNames
    ? (name) => named(name)?.column
    : byPosition(columns, given, needs, reading);
  if (!hasNames && !needs.columns.every(isPositional)) {
    reading.note('The columns have no names, so they are taken in order.');
  }

  const lacking = needs.optional.filter((name) => !find(name));
  const absent = needs.features.filter((name) => !find(name) && !lacking.includes(name));
  if (absent.length > 0) {
    throw reading.dataError(
      `the model needs the column${absent.length > 1 ? 's' : ''} ${quoteAll(absent)}, ` +
        `but the file has ${quoteAll(available.map(nameOf))}`,
    );
  }
  const values = needs.features.flatMap((name) => find(name) ?? []);
  const label = given ?? find(needs.label);
  if (label && values.includes(label)) {
    throw reading.optionError(`the label cannot be ${quote(nameOf(label))}, which is a feature`);
  }
  const taken = new Set([...values, label]);
  const isId = (one: ColumnInfo): boolean =>
    !taken.has(one) && !/dates|times/.test(columns.identifies(one) ?? 'dates');
  const known = keepsIds ? needs.ids.map(find).find((one) => one && !taken.has(one)) : undefined;
  const id = columns.givenRowNames() ?? known ?? available.find(isId);
  return { values, label, lacking, rowNames: id && new RowNames([joined([id])]) };
}
