import { filtered, mapped, type Steps } from '../../base/steps';
import { option, quote, quoteAll } from '../../base/wording';
import { nameFinder } from '../../table/match/columns';
import { LIKELY_LABEL } from '../../table/roles/label';
import { isRemarks } from '../../table/roles/plain';
import type { Reading } from '../request/reading';
import type { Column, ModelShape } from '../request/types';
import { classFinder } from '../values/labels';
import { isSpacer, type ColumnInfo, type Columns, type Roles } from './columns';

const LABEL_NAME = /^(?:label|class|target)$/i;

function lastColumn(candidates: ColumnInfo[], columns: Columns, reading: Reading): ColumnInfo {
  const last = candidates.findLast((column) => !isSpacer(column));
  if (!last) throw reading.dataError('no column is left for the label');
  const content = columns.identifies(last);
  // Classes with codes for names can be all different in a short file.
  if (content && content !== 'names' && !/^(?:class|label|target)/i.test(last.name)) {
    throw reading.dataError(
      `the label is the last column unless it is named, but ${last.title} holds ${content}; ` +
        `name the label with ${option('label')}`,
    );
  }
  const rival = candidates.find((column) => column !== last && LABEL_NAME.test(column.name));
  if (rival && !last.declared && !LABEL_NAME.test(last.name) && last.kind === 'number') {
    throw reading.dataError(
      `the label could be ${rival.title} or the last one, ${last.title}; name it with ${option('label')}`,
    );
  }
  return last;
}

/** The column that a file declares as its output, or else the declared one that is called class. */
export function declaredLabel(columns: readonly ColumnInfo[]): ColumnInfo | undefined {
  return (
    columns.find(({ isOutput }) => isOutput) ??
    columns.find(({ declared, name }) => declared && /^class$/i.test(name))
  );
}

/** The label, where no option names it: the declared one, or else the last. */
export function defaultLabel(columns: Columns, reading: Reading): ColumnInfo {
  const available = columns.available();
  const declared = declaredLabel(available);
  if (declared) return declared;
  // Remarks follow the label, and are not filled in for every row.
  const isAfterthought = (column: ColumnInfo): boolean =>
    isRemarks(column) &&
    (column.cells.includes('') || new Set(column.cells).size > column.cells.length / 2);
  return lastColumn(
    available.filter((column) => !isAfterthought(column)),
    columns,
    reading,
  );
}

/** For training: the label, and every other column of measurements. */
export function* trainingRoles(
  columns: Columns,
  wanted: Column | undefined,
  reading: Reading,
): Steps<Roles> {
  const label =
    wanted === undefined ? defaultLabel(columns, reading) : columns.find(wanted, 'label');
  const others = columns.available().filter((column) => column !== label);
  const remarks = yield* filtered(others, isRemarks);
  columns.leaveOut(remarks, 'remarks');
  const roles = yield* columns.split(others.filter((column) => !remarks.includes(column)));
  columns.doubtFeatures(roles.values);
  const rival =
    wanted === undefined &&
    !LIKELY_LABEL.test(label.name) &&
    roles.values.find(({ name }) => LIKELY_LABEL.test(name));
  if (rival)
    reading.warn(
      `The label is ${label.title}, but ${rival.title} is named like one; ${option('label')} picks it.`,
    );
  return { ...roles, label };
}

function* byName(
  available: ColumnInfo[],
  names: readonly string[],
  reading: Reading,
): Steps<ColumnInfo[]> {
  const found = yield* mapped(names, yield* nameFinder(available));
  const absent = names.filter((_, i) => !found[i]);
  if (absent.length === 0) return found as ColumnInfo[];
  throw reading.dataError(
    `the model needs the column${absent.length > 1 ? 's' : ''} ${quoteAll(absent)}, ` +
      `but the file has ${quoteAll(available.map((column) => column.name).filter(Boolean))}`,
  );
}

/** Of the columns that are not features, the one that holds the model's classes. */
function findLabel(
  spare: ColumnInfo[],
  model: ModelShape,
  reading: Reading,
): ColumnInfo | undefined {
  const toClass = classFinder(model.classes);
  const matching = spare.filter((column) => {
    const cells = column.cells.filter(Boolean);
    const known = cells.filter((cell) => toClass(cell) !== undefined);
    return known.length > 0 && known.length >= cells.length / 2;
  });
  if (matching.length < 2) return matching[0];
  const label = matching.find((column) => LABEL_NAME.test(column.name)) ?? matching.at(-1);
  reading.note(`Several columns could be the label; ${option('label')} picks another.`);
  return label;
}

/** Whether the model was trained with every column, one that looks like an ID among them. */
function* usesGuessedIds(
  available: ColumnInfo[],
  columns: Columns,
  model: ModelShape,
  hasLabel: boolean,
): Steps<boolean> {
  const withoutIds = available.length - (yield* columns.identifiers(available)).size;
  if (withoutIds !== model.nFeatures || hasLabel) return withoutIds < model.nFeatures;
  const toClass = classFinder(model.classes);
  const last = available[available.length - 1].cells;
  return last.every((cell) => toClass(cell) !== undefined);
}

/** For predicting: the model's features in the model's order, and the label if there is one. */
export function* predictionRoles(
  columns: Columns,
  wanted: Column | undefined,
  model: ModelShape,
  reading: Reading,
): Steps<Roles> {
  let label = wanted === undefined ? undefined : columns.find(wanted, 'label');
  const available = columns.available().filter((column) => column !== label && !isSpacer(column));

  if (model.featureNames && columns.hasHeader) {
    const values = yield* byName(available, model.featureNames, reading);
    const used = new Set(values);
    const others = available.filter((column) => !used.has(column));
    const identifiers = yield* columns.identifiers(others);
    const measured = others.filter((column) => !identifiers.has(column));
    label ??= findLabel(measured, model, reading);
    const unused = measured.filter((column) => column !== label).map((column) => column.name);
    if (unused.length > 0) reading.note(`The model does not use ${quoteAll(unused)}.`);
    const { rowNames } = yield* columns.split([...identifiers.keys()], identifiers);
    return { values, label, rowNames };
  }

  if (yield* usesGuessedIds(available, columns, model, label !== undefined))
    columns.guessesIds = false;
  const measured = yield* filtered(available, (column) => !columns.identifies(column));
  if (!label && measured.length === model.nFeatures + 1) {
    label = findLabel(measured.slice(-1), model, reading);
    if (!label) {
      throw reading.dataError(
        `the file has one column more than the model's ${model.nFeatures} features, but the last ` +
          `holds ${quote(measured[model.nFeatures].cells[0])}, which is not a class; ` +
          `name the extra one with ${option('label')} or ${option('ignore')}`,
      );
    }
  }
  const roles = yield* columns.split(available.filter((column) => column !== label));
  if (roles.values.length !== model.nFeatures) {
    throw reading.dataError(
      `the model has ${model.nFeatures} features, but the file has ${roles.values.length}`,
    );
  }
  if (model.featureNames) reading.note('The columns have no names, so they are taken in order.');
  return { ...roles, label };
}
