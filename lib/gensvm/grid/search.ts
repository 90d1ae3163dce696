import { GensvmPcpError } from '../../base/errors';
import type {
  Grid,
  Label,
  MatrixInput,
  SearchOptions,
  SparseInput,
  Verbosity,
} from '../../base/types';
import { boolean, deferred, seed } from '../../input/checks';
import { readGrid } from '../../input/grid';
import { misplaced, readOptions, type Checked } from '../../input/options';
import { coresThatFit } from '../../machine/limits';
import { machineCores } from '../../machine/resources';
import { requireFitsWithinLimit, runSearch } from '../../search/engine';
import { searchSchema, verbosity } from '../../search/options';
import { requireRoomForFit, sharedBytes } from '../memory';
import { GensvmModel } from '../model';
import {
  DEFAULT_METHOD,
  DEFAULT_PARAMS,
  PARAM_NAMES,
  paramsSchema,
  settingsSchema,
  withDefaults,
  type GensvmParams,
  type GensvmSettings,
} from '../params';
import type { Scorer, ScorerName } from '../scorers';
import { checkCoverage } from '../splits/coverage';
import { readCv } from '../splits/cv';
import type { Split, Splitter } from '../splits/splitters';
import { train } from '../train';
import { readTrainingData } from '../training-data';
import { cutIntoChains } from './chains';
import { GridPlan, type GridRequest } from './plan';
import { gridName, loadGrid, type GridName } from './presets';
import { refitOption } from './record';
import { GensvmGridResult } from './result';
import { readScoring } from './scoring';
import { findBest, tabulate, type CvResult } from './table';

export interface GensvmGridOptions<L extends Label = Label> extends GensvmSettings, SearchOptions {
  /** Default `'tiny'`. */
  paramGrid?: GridName | Grid<GensvmParams>;
  /**
   * A number of stratified folds, shuffled by `seed`; a fold for each row; splits; or a splitter.
   * Default 5.
   */
  cv?: number | ArrayLike<Label> | Iterable<Split> | Splitter;
  /** With a number for `cv`, a group never straddles folds. A splitter receives them. */
  groups?: ArrayLike<Label>;
  /** Higher is better. Default `'accuracy'`. */
  scoring?: ScorerName | Scorer<L> | readonly ScorerName[] | Record<string, ScorerName | Scorer<L>>;
  /** With several scorers, the one that picks the best; true means the first. Default true. */
  refit?: boolean | string;
  /** Whether each split's score is weighted by its number of test rows. Default false. */
  iid?: boolean;
  /** Whether to score each model on its own training rows too. Default true. */
  returnTrainScore?: boolean;
  /** Default 0. */
  seed?: number;
  /** A progress bar on stderr; 2 adds a line per setting. Default: whether that is a terminal. */
  verbose?: Verbosity;
}

const gridSchema = {
  ...settingsSchema,
  ...searchSchema,
  paramGrid: deferred,
  cv: deferred,
  groups: deferred,
  scoring: deferred,
  refit: refitOption,
  iid: boolean,
  returnTrainScore: boolean,
  seed,
  verbose: verbosity,
};
type Given = Checked<typeof gridSchema>;

const belongsInGrid = misplaced(PARAM_NAMES, (name) => `put ${name} in paramGrid`);
const belongsBesideGrid = misplaced(
  Object.keys(settingsSchema),
  (name) => `${name} is not searched over, so put it beside paramGrid`,
);

function readRequest<L extends Label>(x: unknown, y: unknown, given: Given): GridRequest<L> {
  const { paramGrid = 'tiny', refit = true, iid = false, returnTrainScore = true } = given;
  const rows =
    typeof paramGrid === 'string'
      ? loadGrid(gridName(paramGrid, 'paramGrid'))
      : readGrid(paramGrid, paramsSchema, 'paramGrid', belongsBesideGrid);
  return {
    scoring: readScoring<L>(given.scoring, refit),
    data: readTrainingData<L>(x, y, given),
    method: withDefaults(DEFAULT_METHOD, given),
    grid: rows.map((row) => withDefaults<GensvmParams>(DEFAULT_PARAMS, row)),
    iid,
    returnTrainScore,
  };
}

/** Refuses a search that cannot fit, its refit included. Returns how many fits may run at once. */
function coresWithRoom<L extends Label>(
  { input, request, splits }: GridPlan<L>,
  given: Given,
): number {
  requireFitsWithinLimit(request.grid.length, splits.count);
  const hasKernel = request.grid.some(({ kernel }) => kernel !== 'linear');
  if (given.refit !== false) requireRoomForFit(input, input.x.rows, hasKernel);
  const perFit = requireRoomForFit(input, splits.largestTrainSize, hasKernel);
  return coresThatFit(given.cores ?? machineCores(), perFit, sharedBytes(input));
}

function identityOf<L extends Label>({ request, splits }: GridPlan<L>): Record<string, unknown> {
  const { data, method, grid, scoring, iid, returnTrainScore } = request;
  return {
    x: data.x,
    y: data.y,
    sampleWeights: data.sampleWeights,
    paramGrid: grid,
    cv: splits.identity,
    scoring: scoring.scorers.map(({ name, scorer }) => [name, String(scorer)]),
    refit: scoring.picker,
    iid,
    returnTrainScore,
    ...method,
  };
}

function tableWarnings(rows: readonly CvResult[]): string[] {
  const failed = rows.filter(({ error }) => error !== null);
  const short = rows.filter(({ converged, meanTestScore }) => !converged && meanTestScore !== null);
  const share = (some: readonly CvResult[]): string => `${some.length} of ${rows.length} settings`;
  return [
    ...(failed.length > 0 ? [`${share(failed)} failed; the first with ${failed[0].error}`] : []),
    ...(short.length > 0 ? [`${share(short)} did not converge on every split`] : []),
  ];
}

/** Tunes GenSVM by cross-validated grid search, and fits the best setting on all rows. */
export async function gensvmGrid<L extends Label>(
  x: MatrixInput | SparseInput,
  y: ArrayLike<L>,
  options?: GensvmGridOptions<L>,
): Promise<GensvmGridResult<L>> {
  const startedAt = performance.now();
  const given = readOptions(options, gridSchema, 'options', belongsInGrid);
  const request = readRequest<L>(x, y, given);
  const { data, method, scoring, iid, returnTrainScore } = request;
  const splitsFor = readCv(given.cv, given.groups, data.y);
  const { refit = true, signal, cores } = given;

  const warnings: string[] = [];
  const run = await runSearch(
    {
      name: 'gensvmGrid',
      startedAt,
      seed: { given: given.seed, fallback: 0 },
      plan: async (chosenSeed) => {
        const plan = new GridPlan(
          request,
          splitsFor(chosenSeed),
          await cutIntoChains(request.grid, data.x.columns),
        );
        plan.mostCores = coresWithRoom(plan, given);
        warnings.push(...(await checkCoverage(data, plan.splits)));
        return plan;
      },
      identity: identityOf,
    },
    given,
  );
  const cvResults = await tabulate(run.plan, run.fits);
  const bestIndex = findBest(cvResults, data.x.columns);
  if (bestIndex === null && run.status === 'complete') {
    throw new GensvmPcpError(
      'ERR_NUMERIC',
      `every setting failed; the first with ${cvResults[0].error}`,
    );
  }
  warnings.push(...tableWarnings(cvResults), ...run.warnings);

  let { status } = run;
  let estimator: GensvmModel<L> | null = null;
  if (refit !== false && bestIndex !== null && status === 'complete') {
    try {
      const state = await train(data, cvResults[bestIndex].params, method, { signal, cores });
      estimator = GensvmModel.fromState(state);
    } catch (error) {
      // The table is worth keeping without the model.
      if (signal?.aborted) status = 'aborted';
      else if (error instanceof GensvmPcpError) warnings.push(`the refit failed: ${error.message}`);
      else throw error;
    }
  }

  const { count, assigned } = run.plan.splits;
  const { scorer } = scoring.scorers[scoring.picker];
  const names = scoring.scorers.map(({ name }) => name);
  const record = {
    status,
    totalTime: (performance.now() - startedAt) / 1000,
    warnings,
    cvResults,
    bestIndex,
    nObjects: data.x.rows,
    nFeatures: data.x.columns,
    classes: data.y.classes,
    options: { cv: count, scoring: names, refit, iid, returnTrainScore, seed: run.seed, ...method },
    cvIdx: assigned && Array.from(assigned),
    builtInScorer: typeof scorer === 'string' ? scorer : null,
  };
  return new GensvmGridResult(record, estimator, scorer);
}
