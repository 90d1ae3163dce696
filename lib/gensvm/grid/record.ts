// The plain data of a grid result, and its saved form.
import { invalidData } from '../../base/errors';
import type { Label, SearchStatus } from '../../base/types';
import {
  boolean,
  deferred,
  finiteNumber,
  listOf,
  nonNegative,
  nullable,
  oneOf,
  record,
  rule,
  seed,
  text,
  wholeNumber,
  type Check,
} from '../../input/checks';
import { readComplete } from '../../input/options';
import { readClasses } from '../model-state';
import { methodSchema, paramsSchema, type Method } from '../params';
import { SCORER_NAMES, type ScorerName } from '../scorers';
import type { CvResult, Scores } from './table';

/** The plain options of a search, as resolved. */
export interface ResolvedGridOptions extends Method {
  /** The number of splits. */
  cv: number;
  /** The scorers' names. */
  scoring: string[];
  refit: boolean | string;
  iid: boolean;
  returnTrainScore: boolean;
  seed: number;
}

export interface GridRecord<L> {
  status: SearchStatus;
  totalTime: number;
  warnings: string[];
  cvResults: CvResult[];
  bestIndex: number | null;
  nObjects: number;
  nFeatures: number;
  classes: L[];
  options: ResolvedGridOptions;
  cvIdx: number[] | null;
  /** Which built-in scorer picked the best; null for a user's function. */
  builtInScorer: ScorerName | null;
}

export const GRID_FORMAT = { kind: 'gensvmGridResult', formatVersion: 1 };

export const refitOption = rule<boolean | string>(
  'true, false or the name of a scorer',
  (value) => typeof value === 'boolean' || typeof value === 'string',
);

const figure = nullable(finiteNumber);
const figures = listOf(figure);
const testSchema = {
  splitTestScores: figures,
  meanTestScore: figure,
  stdTestScore: figure,
  rankTestScore: wholeNumber(1),
};
const trainSchema = { splitTrainScores: figures, meanTrainScore: figure, stdTrainScore: figure };

function rowCheck(hasTrainScores: boolean): Check<CvResult> {
  const scoresSchema = hasTrainScores ? { ...testSchema, ...trainSchema } : testSchema;
  const scoresByName: Check<Record<string, Scores>> = (value, path) =>
    Object.fromEntries(
      Object.entries(record(value, path)).map(([name, scores]) => [
        name,
        readComplete(scores, scoresSchema, `${path}.${name}`),
      ]),
    );
  const schema = {
    params: (value: unknown, path: string) => readComplete(value, paramsSchema, path),
    ...scoresSchema,
    scores: scoresByName,
    meanFitTime: figure,
    stdFitTime: figure,
    meanScoreTime: figure,
    stdScoreTime: figure,
    splitLosses: figures,
    splitIterations: figures,
    converged: boolean,
    error: nullable(text),
  };
  return (value, path) => readComplete(value, schema, path);
}

const optionsSchema = {
  ...methodSchema,
  cv: wholeNumber(1),
  scoring: listOf(text),
  refit: refitOption,
  iid: boolean,
  returnTrainScore: boolean,
  seed,
};

const recordSchema = {
  status: oneOf(['complete', 'aborted']),
  totalTime: nonNegative,
  warnings: listOf(text),
  cvResults: deferred,
  bestIndex: nullable(wholeNumber(0)),
  nObjects: wholeNumber(1),
  nFeatures: wholeNumber(1),
  classes: readClasses,
  options: (value: unknown, path: string) => readComplete(value, optionsSchema, path),
  cvIdx: nullable(listOf(wholeNumber(0))),
  builtInScorer: nullable(oneOf(SCORER_NAMES)),
};

export function readRecord<L extends Label>(fields: unknown): GridRecord<L> {
  const saved = readComplete(fields, recordSchema, 'result');
  const cvResults = listOf(rowCheck(saved.options.returnTrainScore))(saved.cvResults, 'cvResults');
  if ((saved.bestIndex ?? 0) >= cvResults.length) throw invalidData('its best row is missing');
  return { ...saved, cvResults, classes: saved.classes as L[] };
}
