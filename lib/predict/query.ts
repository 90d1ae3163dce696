// Reads the rows that a model is asked about, as the features that it was fitted on.
import { describe, invalidData } from '../base/errors';
import { isArrayLike, isRecord } from '../base/guards';
import { isSparse, type Features } from '../base/matrices';
import { atOnce, type Steps } from '../base/steps';
import { bare } from '../base/suggest';
import type { Label } from '../base/types';
import { formatList, listProblems } from '../base/wording';
import { tidy } from '../table/cells/spelling';
import {
  requireNoGaps,
  tableOfMatrix,
  valueAt,
  type Table,
  type TableColumn,
} from '../table/columns';
import { isOptional, type ColumnCode, type InputRules } from '../table/encode/codes';
import type { Problem, Setting } from '../table/encode/coding';
import { Encoder } from '../table/encode/encoder';
import { isFarOutside } from '../table/encode/numbers';
import { gatherTable, isTableInput, type TableInput } from '../table/gather/gather';
import type { Room } from '../table/room';
import { surveyOf, type ModelParts, type Survey } from './parts';

/** Something in a row that the model has not learnt from, so that its answer may mean little. */
export interface Doubt {
  /** From 0. */
  row: number;
  /** Its name, or in a matrix without names its position from 0. */
  column: string;
  problem: Problem;
  value: Label | null;
}

/** What differs between Node and a place with nothing but JavaScript. */
export interface Host {
  room: Room;
  /** With `missing`, the result is dense, and may have NaN. */
  readMatrix(input: unknown, missing: boolean): Features;
  warn(message: string): void;
}

export interface ReadRows {
  x: Features;
  /** Null for a matrix that is its own features. */
  table: Table | null;
}

function requireWidth(columns: number, wanted: number, what: string): void {
  if (columns === wanted) return;
  throw invalidData(`x must have the model's ${wanted} ${what}, but it has ${columns}`);
}

/**
 * A record may leave a value out. But filling in a column that is only spelt otherwise, or one that
 * a whole table lacks, would give plausible and wrong answers.
 */
function checkAbsent(absent: string[], others: string[], mayBeGaps: boolean): void {
  if (absent.length === 0) return;
  const spellings = new Map(others.map((name) => [bare(tidy(name)), name]));
  const problems = absent.flatMap((name) => {
    const other = spellings.get(bare(name));
    return other === undefined
      ? []
      : `x must have the model's column ${describe(name)}, but it has ${describe(other)}; rename that`;
  });
  if (problems.length > 0) throw invalidData(listProblems(problems));
  if (!mayBeGaps)
    throw invalidData(
      `x must have the model's columns, but it lacks ${formatList(absent.map(describe), 20)}`,
    );
}

export class Query {
  readonly encoder: Encoder;
  readonly survey: Survey;
  private readonly rules: InputRules;
  /** By name, the columns that give a feature. The others are not needed, nor even read. */
  private readonly wanted: Map<string, ColumnCode>;
  private readonly categorical: string[];

  constructor(
    private readonly parts: ModelParts<unknown>,
    private readonly host: Host,
  ) {
    const { encoding, featureNames, scaling } = parts;
    // A model of a plain matrix reads records too, if it has names for its features.
    const named = featureNames !== null && new Set(featureNames).size === featureNames.length;
    const codes =
      encoding?.columns ??
      Array.from(scaling.factors, (_, f): ColumnCode => ({
        kind: 'number',
        name: featureNames?.[f] ?? String(f),
        median: 0,
        marksGaps: false,
      }));
    this.rules = encoding ?? { named, imputes: false, categorical: [] };
    this.encoder = new Encoder(codes, host.room);
    this.survey = surveyOf(parts);
    this.wanted = new Map(
      codes
        .filter((_, j) => this.encoder.columns[j].features.length > 0)
        .map((code) => [code.name, code]),
    );
    this.categorical = codes
      .filter(({ kind }) => kind === 'levels' || kind === 'text')
      .map(({ name }) => name);
  }

  /**
   * Copies the input in its first step. Adds to `doubts`, if given. With `isLenient`, they also get
   * what is otherwise an error.
   */
  *read(input: unknown, doubts?: Doubt[], isLenient = false): Steps<ReadRows> {
    if (isRecord(input) && !('rows' in input) && !isArrayLike(input) && this.parts.featureNames) {
      throw invalidData(
        'x must be an array of records, but it is an object; write one as [record]',
      );
    }
    const isTable = isTableInput(input);
    if (!isTable && !this.parts.encoding) return { x: this.plainRows(input, doubts), table: null };
    const table = isTable ? this.byName(input, isLenient) : this.byPosition(input);
    if (!this.rules.imputes && !isLenient) requireNoGaps(table);
    const settingFor = (j: number): Setting => {
      const { name, features } = this.encoder.columns[j];
      const doubt =
        doubts &&
        ((row: number, problem: Problem): void => {
          const value = valueAt(table.columns[j], row);
          // A lenient reading keeps numbers as their texts.
          doubts.push({
            row,
            column: name,
            problem,
            value: (problem === 'outOfRange' && Number(value)) || value,
          });
        });
      return {
        dialect: this.parts.readOptions,
        range: this.rangeOf(features[0]),
        doubt,
        isLenient,
      };
    };
    return { x: yield* this.encoder.encode(table, settingFor), table };
  }

  private rangeOf(feature: number): [number, number] | undefined {
    const { lowest, ranges } = this.survey;
    return ranges[feature] > 0 ? [lowest[feature], lowest[feature] + ranges[feature]] : undefined;
  }

  private plainRows(input: unknown, doubts?: Doubt[]): Features {
    const { columns } = this.encoder;
    const x = this.host.readMatrix(input, false);
    if (x.rows === 0) return { rows: 0, columns: columns.length, data: new Float64Array(0) };
    requireWidth(x.columns, columns.length, 'features');
    if (!doubts || isSparse(x)) return x;
    for (let f = 0; f < x.columns; f++) {
      const range = this.rangeOf(f);
      for (let row = 0; range && row < x.rows; row++) {
        const value = x.data[row * x.columns + f];
        if (isFarOutside(value, range))
          doubts.push({ row, column: columns[f].name, problem: 'outOfRange', value });
      }
    }
    return x;
  }

  private byName(input: TableInput, isLenient: boolean): Table {
    const { wanted } = this;
    if (!this.rules.named)
      throw invalidData(
        'x must be a matrix, since the model has no distinct featureNames to match columns by',
      );
    const others: string[] = [];
    const keeps = (name: string): boolean =>
      wanted.has(name) || wanted.has(tidy(name)) || !others.push(name);
    const categorical = isLenient ? [...wanted.keys()] : this.categorical;
    const { rows, columns: found } = atOnce(
      gatherTable(input, 'x', { keeps, categorical }, this.host.room),
    );
    const byName = new Map(
      found.map((column) => [wanted.has(column.name) ? column.name : tidy(column.name), column]),
    );
    if (!isLenient && byName.size < wanted.size) {
      const absent = [...wanted.values()].filter(
        ({ name, kind }) => !byName.has(name) && !isOptional(kind),
      );
      const isUnrelated = found.length === 0 && others.length > 0;
      checkAbsent(
        absent.map(({ name }) => name),
        others,
        Array.isArray(input) && !isUnrelated,
      );
    }
    const standIn = (name: string): TableColumn => ({
      name,
      type: 'number',
      values: new Float64Array(rows).fill(wanted.has(name) ? NaN : 0),
    });
    return {
      rows,
      columns: this.encoder.codes.map(({ name }) => byName.get(name) ?? standIn(name)),
    };
  }

  private byPosition(input: unknown): Table {
    const { codes } = this.encoder;
    const dense = this.host.readMatrix(input, this.rules.imputes);
    if (isSparse(dense))
      throw invalidData('x must be records, a table or a dense matrix, but it is sparse');
    const names = codes.map(({ name }) => name);
    if (dense.rows === 0) return tableOfMatrix(dense, names);
    const textual = [...this.wanted.values()].find(
      ({ kind, name }) => kind !== 'number' && !this.rules.categorical.includes(name),
    );
    if (textual) {
      throw invalidData(
        `x must be records or a table, since the model's column ${describe(textual.name)} is not one of numbers, but it is a matrix`,
      );
    }
    requireWidth(dense.columns, codes.length, 'columns');
    return tableOfMatrix(dense, names);
  }
}
