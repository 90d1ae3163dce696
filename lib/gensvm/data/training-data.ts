import { describe, invalidData } from '../../base/errors';
import type { Features } from '../../base/matrices';
import { filtered, type Steps } from '../../base/steps';
import type { Label } from '../../base/types';
import { readDialect } from '../../input/dialect';
import { readFeatures, selectRows } from '../../input/features';
import { readLabels, requireSameLength, selectLabels, type Coded } from '../../input/labels';
import type { MatrixRules } from '../../input/matrix';
import { MACHINE_ROOM } from '../../input/table';
import { LIMITS, requireWithin } from '../../machine/limits';
import { selectTableRows, valueAt, type Table } from '../../table/columns';
import type { Dialect } from '../../table/dialect';
import {
  featuresOf,
  learnColumn,
  type ColumnCode,
  type Encoding,
  type InputRules,
} from '../../table/encode/codes';
import { Encoder } from '../../table/encode/encoder';
import { isTableInput } from '../../table/gather/gather';
import { featureRoles } from '../encoding/encoding';
import { notesOn } from '../encoding/notes';
import { kernelCacheBytes } from '../kernel/plain';
import type { NativeDataset } from '../native';
import type { Method } from '../params';
import { readTrainingTable, requireNameForEach, type TableOptions } from './tables';
import { readWeights, rowsWithWeight } from './weights';

export interface TrainingData<L> {
  /** For a table, its features by `encoding`. */
  x: Features;
  y: Coded<L>;
  sampleWeights: Float64Array | null;
  featureNames: string[] | null;
  table: Table | null;
  /** Learnt from all rows, so it is for the final fit alone. */
  encoding: Encoding | null;
  readOptions: Dialect | null;
  warnings: string[];
}

type Targets<L> = Pick<TrainingData<L>, 'y' | 'sampleWeights'>;

/** A caller's table, checked and copied. `encodeTable` does the rest, which can wait. */
interface TrainingTable<L> extends Targets<L> {
  table: Table;
  reading: InputRules;
  readOptions: Dialect | null;
}

function checkClasses({ classes, codes }: Coded<Label>): void {
  const fractions = classes.filter((label) => typeof label === 'number' && label % 1 !== 0).length;
  if (fractions > Math.max(4, Math.min(codes.length / 3, LIMITS.classes))) {
    throw invalidData(
      `y must hold class labels, but it has ${fractions} different fractions in ${codes.length} ` +
        'rows, which looks like a regression target; group the values into classes first',
    );
  }
  requireWithin(LIMITS.classes, classes.length, 'classes in y', 'merge the rare classes');
}

function requireTwoClasses(classes: readonly unknown[], where: string): void {
  if (classes.length > 1) return;
  throw invalidData(
    `${where} must have at least two classes, but its only class is ${describe(classes[0])}`,
  );
}

function readTargets<L extends Label>(labels: unknown, weights: unknown, rows: number): Targets<L> {
  const y = readLabels<L>(labels, 'y');
  requireSameLength('y', y.codes.length, 'x', rows);
  checkClasses(y);
  requireTwoClasses(y.classes, 'y');
  if (weights === undefined) return { y, sampleWeights: null };
  const sampleWeights = readWeights(weights, 'sampleWeights', rows);
  const { classes } = selectLabels(y, rowsWithWeight(sampleWeights, rows));
  requireTwoClasses(classes, 'the rows with sampleWeights above 0');
  return { y, sampleWeights };
}

/** Records tend to come with their label among their keys. */
function* labelLeaks({ columns }: Table, { classes, codes }: Coded<Label>): Steps<string[]> {
  const leaks = yield* filtered(columns, (own) =>
    codes.every((code, row) => `${valueAt(own, row)}` === `${classes[code]}`),
  );
  return leaks.map(
    ({ name }) =>
      `column ${describe(name)} of x holds the labels themselves, so the model only copies ` +
      'them and its scores mean nothing; leave that column out',
  );
}

export function* encodeTable<L extends Label>({
  table,
  reading,
  ...given
}: TrainingTable<L>): Steps<TrainingData<L>> {
  const rows = rowsWithWeight(given.sampleWeights, table.rows);
  const columns: ColumnCode[] = [];
  for (const column of table.columns) {
    yield;
    columns.push(yield* learnColumn(column, rows));
  }
  const encoding = { ...reading, columns };
  const names = featuresOf(columns).map(({ name }) => name);
  if (names.length === 0) {
    throw invalidData(`x must have a column to learn from; ${notesOn(encoding).join('; ')}`);
  }
  yield;
  return {
    ...given,
    x: yield* new Encoder(columns, MACHINE_ROOM).encode(table),
    featureNames: reading.named ? names : null,
    table,
    encoding,
    warnings: yield* labelLeaks(table, given.y),
  };
}

export function readTrainingData<L extends Label>(
  xInput: unknown,
  yInput: unknown,
  options: TableOptions & { sampleWeights?: unknown },
  rules: MatrixRules = {},
): TrainingData<L> | TrainingTable<L> {
  const { sampleWeights, featureNames = null } = options;
  const tabular = readTrainingTable(xInput, options);
  const own = isTableInput(xInput) ? (xInput as { readOptions?: unknown }).readOptions : null;
  const readOptions = options.readOptions ?? readDialect(own ?? null, 'x.readOptions');
  if (tabular) {
    const [table, reading] = tabular;
    return { ...readTargets<L>(yInput, sampleWeights, table.rows), table, reading, readOptions };
  }
  const x = readFeatures(xInput, 'x', {
    ...rules,
    forGaps: "use missing: 'impute' to fill in gaps",
  });
  const targets = readTargets<L>(yInput, sampleWeights, x.rows);
  if (featureNames) requireNameForEach(featureNames, x.columns);
  return { ...targets, x, featureNames, table: null, encoding: null, readOptions, warnings: [] };
}

/** What the addon fits: the rows that have weight, and the classes among them. */
export function withoutWeightlessRows<L>(data: TrainingData<L>): TrainingData<L> {
  const { sampleWeights } = data;
  if (!sampleWeights?.includes(0)) return data;
  const rows = rowsWithWeight(sampleWeights, data.x.rows);
  return {
    ...data,
    x: selectRows(data.x, rows),
    y: selectLabels(data.y, rows),
    sampleWeights: sampleWeights.filter((weight) => weight > 0),
    table: data.table && selectTableRows(data.table, rows),
  };
}

export function toNativeDataset(data: TrainingData<unknown>, method: Method): NativeDataset {
  const { x, y, sampleWeights, encoding } = data;

  const cache = method.kernelEigenCutoff === 0 && { kernelCacheBytes: kernelCacheBytes() };
  return {
    x,
    labels: y.codes,
    classes: y.classes.length,
    sampleWeights,
    ...(encoding && featureRoles(encoding.columns)),
    ...method,
    ...cache,
  };
}
