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
  seed,
  text,
  wholeNumber,
  type Check,
} from '../../input/checks';
import { decode, readLabels } from '../../input/labels';
import { readComplete, withOptional, type Checked } from '../../input/options';
import { MODEL_VERSIONS } from '../../predict/saved-model';
import { readClasses } from '../model-state';
import { landmarksSchema, methodSchema, paramsSchema, type Method } from '../params';
import { SCORER_NAMES, type ScorerName } from '../scoring/scorers';
import type { ConsistencyResult } from './consistency';
import { extrasSchema, refitOption } from './request/options';
import type { GivenOptions, GridRequest } from './request/request';
import type { CvResult, Scores } from './table';

type Extras = Checked<typeof extrasSchema>;

/** The plain options of a search, as resolved. The optional ones are there if the call gave them. */
export interface ResolvedGridOptions extends Method, Extras {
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
  notes: string[];
  cvResults: CvResult[];
  consistency: ConsistencyResult[] | null;
  predictions: L[] | null;
  bestIndex: number | null;
  nObjects: number;
  nFeatures: number;
  classes: L[];
  options: ResolvedGridOptions;
  cvIdx: number[] | null;
  /** Which built-in scorer picked the best; null for a user's function. */
  builtInScorer: ScorerName | null;
}

export const GRID_FORMAT = {
  kind: 'gensvmGridResult',
  formatVersion: MODEL_VERSIONS.gensvmGridResult,
};
/** What a result of version 1 lacks. */
const sinceVersion2 = () => ({ notes: [], consistency: null, predictions: null });

export function resolvedOptions<L>(
  { scoring, iid, returnTrainScore, method, repeats, percentile }: GridRequest<L>,
  given: GivenOptions,
  { cv, seed }: Pick<ResolvedGridOptions, 'cv' | 'seed'>,
): ResolvedGridOptions {
  const extras = Object.entries(given).filter(([name]) => Object.hasOwn(extrasSchema, name));
  return {
    cv,
    scoring: scoring.scorers.map(({ name }) => name),
    refit: given.refit ?? true,
    iid,
    returnTrainScore,
    seed,
    ...method,
    ...(Object.fromEntries(extras) as Extras),
    ...(repeats > 0 && { percentile }),
  };
}

const params = (value: unknown, path: string) => readComplete(value, paramsSchema, path);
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
    params,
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
  return withOptional(schema, { dropped: boolean });
}

const consistencySchema = {
  index: wholeNumber(0),
  params,
  scores: figures,
  meanScore: figure,
  stdScore: figure,
  totalTime: nonNegative,
};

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
  notes: listOf(text),
  cvResults: deferred,
  consistency: nullable(listOf((value, path) => readComplete(value, consistencySchema, path))),
  predictions: nullable((value, path) => {
    const { classes, codes } = readLabels(value, path);
    return decode(classes, codes);
  }),
  bestIndex: nullable(wholeNumber(0)),
  nObjects: wholeNumber(1),
  nFeatures: wholeNumber(1),
  classes: readClasses,
  options: withOptional(optionsSchema, { ...extrasSchema, ...landmarksSchema }),
  cvIdx: nullable(listOf(wholeNumber(0))),
  builtInScorer: nullable(oneOf(SCORER_NAMES)),
};

export function readRecord<L extends Label>(fields: object, version: number): GridRecord<L> {
  const complete = version < 2 ? { ...fields, ...sinceVersion2() } : fields;
  const saved = readComplete(complete, recordSchema, 'result');
  const cvResults = listOf(rowCheck(saved.options.returnTrainScore))(saved.cvResults, 'cvResults');
  if ((saved.bestIndex ?? 0) >= cvResults.length) throw invalidData('its best row is missing');
  return { ...saved, cvResults } as GridRecord<L>;
}
