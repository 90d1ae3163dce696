import type { Matrix } from 'ml-matrix';
import type { Label } from '../base/types';
import { oneOf, rule } from '../input/checks';
import { readOptions } from '../input/options';
import { readLibsvm, type SparseMatrix } from './formats/libsvm';
import { withContent } from './formats/open';
import { column, dataSource, readSchema } from './request/options';
import { option, quote, Reading } from './request/reading';
import type {
  Column,
  DataRow,
  DataSource,
  ModelShape,
  ReadOptions,
  RowSource,
} from './request/types';
import { warnOfCodes } from './table/codes';
import type { ColumnInfo, Columns, Roles } from './table/columns';
import { readLayout } from './table/layout';
import { NumberColumns } from './table/number-columns';
import { predictionRoles, trainingRoles } from './table/roles';
import { LabelColumn } from './values/labels';
import { packedMatrix } from './values/row-store';

export interface ReadDatasetOptions extends ReadOptions {
  /** The last column, unless named here. */
  label?: Column;
  /** Where a LIBSVM file's indices start. */
  indexBase?: 0 | 1;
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
}

type Options = ReadDatasetOptions & { model?: ModelShape };
type AnyDataset = Dataset<Array<Label | null> | null>;

const schema = {
  ...readSchema,
  label: column,
  indexBase: oneOf([0, 1]),
  model: rule<ModelShape>('a GenSVM model', (value) => {
    const model = value as Partial<ModelShape> | null;
    return Number.isInteger(model?.nFeatures) && Array.isArray(model?.classes);
  }),
};

function assignRoles(
  columns: Columns,
  { featureCount }: RowSource,
  { model, label }: Options,
  reading: Reading,
): Roles {
  if (model && featureCount !== undefined && featureCount !== model.nFeatures) {
    throw reading.dataError(
      `the model has ${model.nFeatures} features, but the file has ${featureCount}`,
    );
  }
  const hasLabels = featureCount !== columns.all.length;
  if (model) {
    const last = featureCount !== undefined && hasLabels ? -1 : undefined;
    return predictionRoles(columns, label ?? last, model, reading);
  }
  if (!hasLabels && label === undefined) throw reading.dataError('the file has no labels');
  return trainingRoles(columns, label, reading);
}

async function fromTable(
  source: RowSource,
  options: Options,
  needsValues: boolean,
  reading: Reading,
): Promise<Omit<AnyDataset, 'notes' | 'warnings'>> {
  const layout = await readLayout(source, options, reading);
  const { values, label, rowNames } = assignRoles(layout.columns, source, options, reading);
  const numbers = new NumberColumns(layout.valueReaders(values), reading, needsValues);
  const labels = new LabelColumn();
  const names: string[] = [];

  const addLabel = (row: DataRow, { index, title }: ColumnInfo): void => {
    const text = row.text(index);
    if (labels.addKnown(text)) return;
    if (!layout.isMissing(text)) return labels.add(text);
    if (options.model) return labels.add(null);
    const advice = text
      ? `If ${quote(text)} is a class, list what does mean missing with ${option('missing')}`
      : `Fill it in, or name another column with ${option('label')}`;
    throw reading.dataError(`the label is missing. ${advice}`, row.line, title);
  };
  await layout.forEachRow((row) => {
    numbers.add(row);
    if (label) addLabel(row, label);
    if (rowNames) names.push(rowNames.nameOf(row));
  });

  const { dense, columns, columnNames } = await numbers.finish(layout.columns.hasHeader);
  await warnOfCodes(
    dense,
    columns.map(({ title }) => title),
    reading,
  );
  return {
    x: packedMatrix(dense),
    y: label ? labels.finish(reading, options.model?.classes) : null,
    featureNames: columnNames,
    labelName: label?.name || null,
    rowNames: rowNames ? names : null,
  };
}

/** With `needsValues`, a missing value is an error that names its line. */
export async function readAnyDataset(
  source: DataSource,
  given: Options | undefined,
  needsValues: boolean,
): Promise<AnyDataset> {
  const reading = new Reading(dataSource(source, 'path'));
  const options = readOptions(given, schema);
  const dataset = await withContent(source, options, reading, async (content) => {
    if (content.format === 'table') return fromTable(content.rows, options, needsValues, reading);
    const misfit = (['label', 'ignore', 'rowNames'] as const).find((name) => name in options);
    if (misfit) throw reading.optionError(`a LIBSVM file has no columns for ${misfit} to name`);
    const { x, labels, featureNames } = await readLibsvm(content.blocks, options, reading);
    const y = labels?.finish(reading, options.model?.classes) ?? null;
    return { x, y, featureNames, labelName: null, rowNames: null };
  });
  return { ...dataset, notes: reading.notes, warnings: reading.warnings };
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
export function readDataset(path: DataSource, options?: Options): Promise<AnyDataset> {
  return readAnyDataset(path, options, false);
}
