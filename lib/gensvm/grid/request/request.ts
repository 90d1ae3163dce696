import { invalidOption } from '../../../base/errors';
import { inSlices } from '../../../base/pacing';
import type { Label } from '../../../base/types';
import { readGrid } from '../../../input/grid';
import { misplaced, readOptions, type Checked } from '../../../input/options';
import { encodingSchema } from '../../data/tables';
import { encodeTable, readTrainingData, type TrainingData } from '../../data/training-data';
import {
  DEFAULT_METHOD,
  DEFAULT_PARAMS,
  methodOf,
  PARAM_NAMES,
  paramsSchema,
  settingsSchema,
  withDefaults,
  type GensvmParams,
  type Method,
} from '../../params';
import { readScoreWeights } from '../../scoring/score';
import { readCv, type Cv } from '../../splits/cv';
import { adviceOnCost, refuseCost } from '../../wording';
import { gridSchema } from './options';
import { gridName, loadGrid } from './presets';
import { readScoring, type Scoring } from './scoring';

export type GivenOptions = Checked<typeof gridSchema>;

/** A call to gensvmGrid, checked. */
export interface GridRequest<L> {
  data: TrainingData<L>;
  method: Method;
  grid: GensvmParams[];
  scoring: Scoring<L>;
  scoreWeights: Float64Array | null;
  /** Undefined leaves it to the splits. */
  pooled: boolean | undefined;
  iid: boolean;
  returnTrainScore: boolean;
  returnPredictions: boolean;
  race: boolean;
  repeats: number;
  percentile: number;
  cores: number | undefined;
}

const belongsInGrid = misplaced(PARAM_NAMES, (name) => `put ${name} in paramGrid`);
const belongsBesideGrid = misplaced(
  Object.keys({ ...settingsSchema, ...encodingSchema }),
  (name) => `${name} is not searched over, so put it beside paramGrid`,
);

export function readGridOptions(options: unknown): GivenOptions {
  refuseCost(options);
  const given = readOptions(options, gridSchema, 'options', belongsInGrid);
  if (given.probability && given.refit === false) {
    throw invalidOption('probability calibrates the refitted model, but refit is false');
  }
  return given;
}

function readSettings(paramGrid: unknown = 'tiny'): GensvmParams[] {
  const advice = (name: string): string | undefined =>
    adviceOnCost(name) ?? belongsBesideGrid(name);
  const rows =
    typeof paramGrid === 'string'
      ? loadGrid(gridName(paramGrid, 'paramGrid'))
      : readGrid(paramGrid, paramsSchema, 'paramGrid', advice);
  return rows.map((row) => withDefaults<GensvmParams>(DEFAULT_PARAMS, row));
}

/** Copies the caller's arrays in the tick of the call, and then encodes a table in slices. */
export async function readRequest<L extends Label>(
  x: unknown,
  y: unknown,
  given: GivenOptions,
): Promise<{ request: GridRequest<L>; cv: Cv }> {
  const grid = readSettings(given.paramGrid);
  const scoring = readScoring<L>(given.scoring, given.refit ?? true);
  const input = readTrainingData<L>(x, y, given);
  const scorers = scoring.scorers.map(({ scorer }) => scorer);
  const scoreWeights = readScoreWeights(given.scoreWeights, input.y.codes.length, scorers);
  const cv = readCv(given.cv, given.groups, input.y);
  const request = {
    data: 'x' in input ? input : await inSlices(encodeTable(input)),
    method: methodOf(DEFAULT_METHOD, given),
    grid,
    scoring,
    scoreWeights,
    pooled: given.pooled,
    iid: given.iid ?? false,
    returnTrainScore: given.returnTrainScore ?? true,
    returnPredictions: given.returnPredictions ?? false,
    race: given.race ?? false,
    repeats: given.repeats ?? 0,
    percentile: given.percentile ?? 95,
    cores: given.cores,
  };
  return { request, cv };
}
