// Rows for the GenSVM commands: a matrix where a file holds only numbers, and a table otherwise.
import type { Matrix } from 'ml-matrix';
import type { Dense } from '../../base/matrices';
import { inSlices } from '../../base/pacing';
import { anyOf, each, type Steps } from '../../base/steps';
import type { Label } from '../../base/types';
import { readOptions } from '../../input/options';
import { truthIn } from '../../table/cells/kinds';
import { areQuantities } from '../../table/cells/quantities';
import type { Table } from '../../table/columns';
import type { Dialect } from '../../table/dialect';
import { isOptional, type ModelColumn } from '../../table/encode/codes';
import { assignRoles, fromLibsvm, readLabelled, readNumbers } from '../dataset';
import type { SparseMatrix } from '../formats/libsvm';
import { dataSource } from '../request/options';
import type { DataSource, ModelShape, RowSource, TextBlock } from '../request/types';
import { allFilled, type ColumnInfo, type Roles } from '../table/columns';
import { readLayout, type Layout } from '../table/layout';
import { packedMatrix } from '../values/row-store';
import { labelAmongTexts } from './default-label';
import { rolesFor, type Origin } from './model-roles';
import { TableReading, withTableContent } from './open';
import { tableOfSparse, tableSchema, type ReadTableOptions } from './table';
import { isPlainlyNumbers, nameOf, TableColumns, type Demands } from './table-columns';

/** The model that the rows are for. */
export interface Target {
  model: ModelShape & {
    /** Null for a model of a matrix. */
    columns: readonly ModelColumn[] | null;
    readOptions: Dialect | null;
  };
  origin?: Origin;
}

export interface Examples {
  x: Matrix | SparseMatrix | Table;
  /** Null if the file has no labels. Only rows to predict may lack one. */
  y: (Label | null)[] | null;
  /** Of a matrix. A table has its own. */
  featureNames: string[] | null;
  labelName: string | null;
  rowNames: string[] | null;
  rowNamesTitle: string | null;
  notes: string[];
  warnings: string[];
  readOptions: Dialect;
}

type Found = Omit<Examples, 'notes' | 'warnings' | 'readOptions'>;

interface Request extends Partial<Target> {
  options: ReadTableOptions;
  reading: TableReading;
}

/** A model of a table asks for its columns, where one of a matrix asks for its features. */
function shapeOf({ model }: Request): ModelShape | undefined {
  if (!model?.columns) return model;
  const names = model.columns.map(({ name }) => name);
  const hasNames = !names.every((name) => /^column \d+$/.test(name));
  return { featureNames: hasNames ? names : null, nFeatures: names.length, classes: model.classes };
}

function* rolesOf({ columns }: Layout, source: RowSource, request: Request): Steps<Roles> {
  const { model, origin, options, reading } = request;
  const { label, rowNames } = options;
  if (!origin || !model?.columns) {
    const wanted = label ?? (model ? undefined : labelAmongTexts(columns, reading));
    return yield* assignRoles(columns, source, { label: wanted, model: shapeOf(request) }, reading);
  }
  const optional = model.columns.filter(({ kind }) => isOptional(kind)).map(({ name }) => name);
  const needs = {
    ...origin,
    features: model.columns.map(({ name }) => name),
    optional,
    classes: model.classes,
  };
  return yield* rolesFor(columns, label, needs, rowNames !== false, reading);
}

/** The model's columns that the file has. */
function wantedBy({ model }: Request, { lacking = [] }: Roles) {
  return model?.columns?.filter(({ name }) => !lacking.includes(name));
}

function* demandsOn(roles: Roles, { columns }: Layout, request: Request): Steps<Demands> {
  const [{ values }, { options }, wanted] = [roles, request, wantedBy(request, roles)];
  const coded = (options.categorical ?? []).map((one) => columns.find(one, 'categorical'));
  const demands = new Map<ColumnInfo, 'levels' | 'numbers'>();
  yield* each(values, (column, i) => {
    const known = wanted?.[i];
    if (known ? (known.levels ?? known.kind) : coded.includes(column))
      demands.set(column, 'levels');
    else if (column.kind === 'date') return;
    // A column of 1 and 0 may come as t and f, which the model will know what to make of.
    else if (
      known &&
      column.kind === 'text' &&
      allFilled(column, (cell) => truthIn(cell) !== undefined)
    )
      demands.set(column, 'levels');
    else if (known || areQuantities(column.cells)) demands.set(column, 'numbers');
  });
  return demands;
}

function tableOfDense({ rows, columns: width, data }: Dense, infos: ColumnInfo[]): Table {
  const columns = infos.map((info, j) => ({
    name: nameOf(info),
    type: 'number' as const,
    values: new Float64Array(rows).map((_, row) => data[row * width + j]),
  }));
  return { rows, columns };
}

async function fromRows(source: RowSource, request: Request): Promise<Found> {
  const { model, options, reading } = request;
  const layout = await readLayout(source, { ...options, format: undefined }, reading);
  const roles = await inSlices(rolesOf(layout, source, request));
  const { values, label, rowNames } = roles;
  reading.requireSound([...values, label]);
  const labelling = { needsLabels: !model, classes: model?.classes };
  const rowNamesTitle = rowNames?.title ?? null;

  const isMatrix = model
    ? model.columns === null
    : !options.categorical &&
      !(await inSlices(anyOf(values, (column) => !isPlainlyNumbers(column, layout))));
  if (isMatrix) {
    const purpose = { model, needsValues: model !== undefined };
    const { dense, columns, columnNames, ...labelled } = await readNumbers(
      layout,
      roles,
      purpose,
      reading,
    );
    return dense.data.includes(NaN)
      ? { ...labelled, rowNamesTitle, x: tableOfDense(dense, columns), featureNames: null }
      : { ...labelled, rowNamesTitle, x: packedMatrix(dense), featureNames: columnNames };
  }
  const names = wantedBy(request, roles)?.map(({ name }) => name);
  const demands = await inSlices(demandsOn(roles, layout, request));
  const collector = await inSlices(TableColumns.open(values, demands, layout, reading, names));
  const labelled = await readLabelled(layout, roles, collector, labelling, reading);
  return { ...labelled, rowNamesTitle, x: await inSlices(collector.finish()), featureNames: null };
}

async function fromSparse(blocks: AsyncIterable<TextBlock>, request: Request): Promise<Found> {
  const { model, origin, reading } = request;
  const { options } = request;
  if (options.categorical)
    throw reading.optionError('a LIBSVM file has no columns for categorical to name');
  const names =
    origin?.columns.filter((name) => name !== origin.label) ??
    model?.columns?.map(({ name }) => name);
  const shape =
    model && names
      ? { featureNames: names, nFeatures: names.length, classes: model.classes }
      : model;
  const data = await fromLibsvm(blocks, { ...options, format: undefined, model: shape }, reading);
  const x = names ? tableOfSparse(data.x, names) : data.x;
  return { ...data, x, rowNamesTitle: null };
}

/** Labelled rows to train on or, with a `target`, rows to predict. IDs and dates are set aside. */
export async function readExamples(
  path: DataSource,
  given: ReadTableOptions,
  target?: Target,
): Promise<Examples> {
  const reading = new TableReading(dataSource(path, 'path'));
  const options = { defaults: target?.model.readOptions, ...readOptions(given, tableSchema) };
  const request = { ...target, options, reading };
  const found = await withTableContent(path, request.options, reading, (content) =>
    content.format === 'table'
      ? fromRows(content.rows, request)
      : fromSparse(content.blocks, request),
  );
  return { ...found, ...reading.findings };
}
