import type { Matrix } from 'ml-matrix';
import type { Label } from '../base/types';
import { oneOf, rule } from '../input/checks';
import { readOptions } from '../input/options';
import { readLibsvm, type SparseMatrix } from './formats/libsvm';
import { withContent } from './formats/open';
import { column, dataSource, readSchema } from './request/options';
import { Reading } from './request/reading';
import type { Column, DataSource, ModelShape, ReadOptions, RowSource } from './request/types';
import type { Columns, Roles } from './table/columns';
import { predictionRoles, trainingRoles } from './table/roles';
import { readTable } from './table/table';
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

async function fromTable(
  source: RowSource,
  options: Options,
  needsValues: boolean,
  reading: Reading,
): Promise<Omit<AnyDataset, 'notes'>> {
  const { model, label } = options;
  const assignRoles = (columns: Columns): Roles => {
    const { featureCount } = source;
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
  };
  const purpose = { assignRoles, needsValues, needsLabels: !model };
  const table = await readTable(source, options, purpose, reading);
  return {
    x: packedMatrix({ rows: table.rows, columns: table.columns.length, data: table.values }),
    y: table.label?.cells.finish(reading, model?.classes) ?? null,
    featureNames: table.columnNames,
    labelName: table.label?.column.name || null,
    rowNames: table.rowNames,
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
  return { ...dataset, notes: reading.notes };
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
