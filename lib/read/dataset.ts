import type { Matrix } from 'ml-matrix';
import { inSlices } from '../base/pacing';
import type { Steps } from '../base/steps';
import type { Label } from '../base/types';
import { option, quote } from '../base/wording';
import { oneOf, rule } from '../input/checks';
import { readOptions } from '../input/options';
import type { Dialect } from '../table/dialect';
import { readLibsvm, type SparseMatrix } from './formats/libsvm';
import { withContent } from './formats/open';
import { column, dataSource, readSchema } from './request/options';
import { Reading } from './request/reading';
import type {
  Column,
  DataRow,
  DataSource,
  ModelShape,
  ReadOptions,
  RowSource,
  TextBlock,
} from './request/types';
import { warnOfCodes } from './table/codes';
import type { ColumnInfo, Columns, Roles } from './table/columns';
import { readLayout, type Layout } from './table/layout';
import { NumberColumns, type Numbers } from './table/number-columns';
import { predictionRoles, trainingRoles } from './table/roles';
import { LabelColumn } from './values/labels';
import { packedMatrix } from './values/row-store';

export interface ReadDatasetOptions extends ReadOptions {
  /** The last column, unless named here. */
  label?: Column | undefined;
  /** Where a LIBSVM file's indices start. */
  indexBase?: 0 | 1 | undefined;
}

export interface Dataset<Y = Label[]> {
  /** Sparse for a LIBSVM file. A missing value is NaN. */
  x: Matrix | SparseMatrix;
  y: Y;
  featureNames: string[] | null;
  labelName: string | null;
  rowNames: string[] | null;
  /** What the reader decided or left out, for showing to the file's owner. */
  notes: string[];
  /** What may have been read wrongly, such as -999 where it could mean missing. */
  warnings: string[];
  /** What was given or detected, as options. */
  readOptions: Dialect;
}

type Options = ReadDatasetOptions & { model?: ModelShape };
type AnyDataset = Dataset<Array<Label | null> | null>;
type Found = Omit<AnyDataset, 'notes' | 'warnings' | 'readOptions'>;

const schema = {
  ...readSchema,
  label: column,
  indexBase: oneOf([0, 1]),
  model: rule<ModelShape>('a GenSVM model', (value) => {
    const model = value as Partial<ModelShape> | null;
    return Number.isInteger(model?.nFeatures) && Array.isArray(model?.classes);
  }),
};

export function* assignRoles(
  columns: Columns,
  { featureCount }: RowSource,
  { model, label }: Options,
  reading: Reading,
): Steps<Roles> {
  if (model && featureCount !== undefined && featureCount !== model.nFeatures) {
    throw reading.dataError(
      `the model has ${model.nFeatures} features, but the file has ${featureCount}`,
    );
  }
  const hasLabels = featureCount !== columns.all.length;
  if (model) {
    const last = featureCount !== undefined && hasLabels ? -1 : undefined;
    return yield* predictionRoles(columns, label ?? last, model, reading);
  }
  if (!hasLabels && label === undefined) throw reading.dataError('the file has no labels');
  return yield* trainingRoles(columns, label, reading);
}

type Labelled = Pick<AnyDataset, 'y' | 'labelName' | 'rowNames'>;

/** Hands each row to `values`, and collects its label and its name. */
export async function readLabelled(
  layout: Layout,
  { label, rowNames }: Roles,
  values: { add(row: DataRow): void },
  { needsLabels, classes }: { needsLabels: boolean; classes?: readonly Label[] },
  reading: Reading,
): Promise<Labelled> {
  const labels = new LabelColumn();
  const names: string[] = [];
  const isNaAClass = classes ? classes.includes('NA') : layout.takesNa(label?.cells ?? []);
  const addLabel = (row: DataRow, { index, title }: ColumnInfo): void => {
    const text = row.text(index);
    if (labels.addKnown(text)) return;
    if (!layout.isMissing(text) || (text === 'NA' && isNaAClass)) return labels.add(text);
    if (!needsLabels) return labels.add(null);
    const advice = text
      ? `If ${quote(text)} is a class, list what does mean missing with ${option('missing')}`
      : `Fill it in, or name another column with ${option('label')}`;
    throw reading.dataError(`the label is missing. ${advice}`, row.line, title);
  };
  await layout.forEachRow((row) => {
    values.add(row);
    if (label) addLabel(row, label);
    if (rowNames) names.push(rowNames.nameOf(row));
  });
  return {
    // Only training makes classes of the labels, so only there is it news that two are alike.
    y: label ? labels.finish(needsLabels ? reading : new Reading(reading.name), classes) : null,
    labelName: label?.name || null,
    rowNames: rowNames ? names : null,
  };
}

/** With `needsValues`, a missing value is an error that names its line. */
export async function readNumbers(
  layout: Layout,
  roles: Roles,
  { model, needsValues }: { model?: ModelShape; needsValues: boolean },
  reading: Reading,
): Promise<Labelled & Numbers> {
  const readers = await inSlices(layout.valueReaders(roles.values));
  const collector = new NumberColumns(readers, reading, needsValues);
  const labelling = { needsLabels: !model, classes: model?.classes };
  const labelled = await readLabelled(layout, roles, collector, labelling, reading);
  const numbers = await collector.finish(layout.columns.hasHeader);
  const titles = numbers.columns.map(({ title }) => title);
  await inSlices(warnOfCodes(numbers.dense, titles, reading));
  return { ...labelled, ...numbers };
}

async function fromTable(source: RowSource, options: Options, reading: Reading): Promise<Found> {
  const layout = await readLayout(source, options, reading);
  const roles = await inSlices(assignRoles(layout.columns, source, options, reading));
  const purpose = { model: options.model, needsValues: false };
  const { dense, columnNames, y, labelName, rowNames } = await readNumbers(
    layout,
    roles,
    purpose,
    reading,
  );
  return { x: packedMatrix(dense), y, featureNames: columnNames, labelName, rowNames };
}

export async function fromLibsvm(
  blocks: AsyncIterable<TextBlock>,
  options: Options,
  reading: Reading,
): Promise<Found & { x: SparseMatrix }> {
  const misfit = (['label', 'ignore', 'rowNames'] as const).find((name) => name in options);
  if (misfit) throw reading.optionError(`a LIBSVM file has no columns for ${misfit} to name`);
  const { x, labels, featureNames } = await readLibsvm(blocks, options, reading);
  const y = labels?.finish(reading, options.model?.classes) ?? null;
  return { x, y, featureNames, labelName: null, rowNames: null };
}

/**
 * Reads rows to predict: the columns are matched to `model`'s features, by name where both have
 * names. `y` is null if the file has no labels, and has null for a row that lacks one.
 */
export function readDataset(
  path: DataSource,
  options: ReadDatasetOptions & { model: ModelShape },
): Promise<Dataset<Array<Label | null> | null>>;
/** Reads features and labels from a CSV, TSV, Excel, LIBSVM or GenSVM file. */
export function readDataset(path: DataSource, options?: ReadDatasetOptions): Promise<Dataset>;
export async function readDataset(path: DataSource, given?: Options): Promise<AnyDataset> {
  const reading = new Reading(dataSource(path, 'path'));
  const options = readOptions(given, schema);
  const dataset = await withContent<Found>(path, options, reading, (content) =>
    content.format === 'table'
      ? fromTable(content.rows, options, reading)
      : fromLibsvm(content.blocks, options, reading),
  );
  return { ...dataset, ...reading.findings };
}
