import { GensvmPcpError, invalidOption } from '../../base/errors';
import type { Label } from '../../base/types';
import { decode } from '../../input/labels';
import {
  requireFitsWithinLimit,
  runSearch,
  type SearchRun,
  type Stages,
} from '../../search/engine';
import type { GensvmInput } from '../data/input';
import { toNativeDataset } from '../data/training-data';
import { notesOn } from '../encoding/notes';
import { withFeasibleCutoff } from '../kernel/cutoff';
import { cutoffWarnings } from '../kernel/warnings';
import { requireRoomForFit } from '../memory';
import { GensvmModel } from '../model';
import type { GensvmParams } from '../params';
import { checkCoverage } from '../splits/coverage';
import type { Cv, Splits } from '../splits/cv';
import { train } from '../train';
import { repeatLeaders } from './consistency';
import { GridPlan } from './plan';
import { resolvedOptions, type GridRecord } from './record';
import type { GensvmGridOptions } from './request/options';
import {
  readGridOptions,
  readRequest,
  type GivenOptions,
  type GridRequest,
} from './request/request';
import { GensvmGridResult, type GridResultByStatus } from './result';
import { findBest, tabulate } from './table';
import { kernelFindings, planWarnings, tableWarnings, unsaid } from './warnings';

type Run<L extends Label> = SearchRun<GridPlan<L>>;
type Verdict = Pick<GridRecord<unknown>, 'status' | 'cvResults' | 'bestIndex' | 'consistency'>;

/** Refuses a search that cannot do what is asked, its repeats and its refit included. */
async function planSearch<L extends Label>(
  request: GridRequest<L>,
  cv: Cv,
  seed: number,
  { refit, kernelEigenCutoff }: GivenOptions,
): Promise<{ plan: GridPlan<L>; fresh: Splits | null }> {
  const { data, grid, repeats } = request;
  const splits = cv.splitsFor(seed);
  if (request.returnPredictions && !splits.assigned) {
    throw invalidOption('returnPredictions needs splits that test each row exactly once');
  }
  requireFitsWithinLimit(1, repeats * cv.freshFolds);
  const fresh = repeats > 0 ? cv.freshSplits(seed, repeats) : null;
  const rows =
    refit === false ? Math.max(splits.largestTrainSize, fresh?.largestTrainSize ?? 0) : data.x.rows;
  const method =
    kernelEigenCutoff === undefined
      ? withFeasibleCutoff(request.method, data, rows, grid)
      : request.method;
  requireRoomForFit(toNativeDataset(data, method), rows, grid);
  const plan = await GridPlan.make({ ...request, method }, splits);
  plan.requireRoomForPredictions();
  return { plan, fresh };
}

function identityOf<L extends Label>(plan: GridPlan<L>): Record<string, unknown> {
  const { data, method, grid, scoring, scoreWeights, pooled, iid, returnTrainScore, repeats } =
    plan.request;
  return {
    x: data.table ?? data.x,
    y: data.y,
    sampleWeights: data.sampleWeights,
    paramGrid: grid,
    cv: plan.splits.identity,
    scoring: scoring.scorers.map(({ name, scorer }) => [name, String(scorer)]),
    scoreWeights,
    pooled,
    refit: scoring.picker,
    iid,
    returnTrainScore,
    race: plan.race && (repeats > 0 ? 'before repeats' : true),
    ...method,
  };
}

/** Picks the best setting: by the table, or by repeats of its leaders. */
async function decide<L extends Label>(
  run: Run<L>,
  fresh: Splits | null,
  stages: Stages,
): Promise<Verdict> {
  const { request } = run.plan;
  const cvResults = await tabulate(run);
  const bestIndex = findBest(cvResults, request.data.x.columns);
  const verdict = { status: run.status, cvResults, bestIndex, consistency: null };
  if (run.status === 'aborted') return verdict;
  if (bestIndex === null) {
    const { error } = cvResults.find((row) => row.error) ?? cvResults[0];
    throw new GensvmPcpError('ERR_NUMERIC', `every setting failed; the first with ${error}`);
  }
  if (!fresh) return verdict;

  const consistency = await repeatLeaders(request, cvResults, fresh, stages);
  if (!consistency) return { ...verdict, status: 'aborted' };
  const winner = consistency[0].meanScore === null ? bestIndex : consistency[0].index;
  const { params, meanTestScore } = cvResults[winner];
  stages.showBest({ params: { ...params }, score: meanTestScore as number });
  return { ...verdict, bestIndex: winner, consistency };
}

function repeatWarnings({ consistency }: Verdict, cv: Cv): string[] {
  if (!consistency) return [];
  const failed = consistency.filter(({ meanScore }) => meanScore === null).length;
  const shuffled =
    `the repeats ran on ${cv.freshFolds} shuffled folds of their own, which keep only groups ` +
    'together and none of the structure of cv';
  return [
    ...(cv.isGiven ? [shuffled] : []),
    ...(failed > 0 ? [`${failed} of ${consistency.length} settings failed in a repeat`] : []),
  ];
}

function outOfFoldLabels<L extends Label>({ plan, fits }: Run<L>, row: number): L[] {
  const { y } = plan.request.data;
  const codes = new Int32Array(y.codes.length);
  fits[plan.cut.settingOfRow[row]].forEach((fit, split) => {
    const rows = plan.splits.testRows(split);
    fit?.predicted?.forEach((code, i) => (codes[rows[i]] = code));
  });
  return decode(y.classes, codes);
}

/** The table is worth keeping without the model, so a failure or an abort gives null. */
async function refitBest<L extends Label>(
  { request, splits }: GridPlan<L>,
  params: GensvmParams,
  { signal, cores, probability }: GivenOptions,
  warnings: string[],
): Promise<GensvmModel<L> | null> {
  try {
    const extras = { calibrateOn: probability ? splits : null, wasPlanned: true };
    const state = await train(request.data, params, request.method, { signal, cores }, extras);
    warnings.push(...unsaid(state.warnings, warnings));
    return GensvmModel.fromState(state);
  } catch (error) {
    if (signal?.aborted) return null;
    if (!(error instanceof GensvmPcpError)) throw error;
    warnings.push(`the refit failed: ${error.message}`);
    return null;
  }
}

/** Tunes GenSVM by cross-validated grid search, and fits the best setting on all rows. */
export function gensvmGrid<L extends Label, const G extends object = never>(
  x: GensvmInput,
  y: ArrayLike<L>,
  options?: GensvmGridOptions<L, G> & { signal?: undefined; refit?: true | string | undefined },
): Promise<GridResultByStatus<L> & { status: 'complete'; bestEstimator: GensvmModel<L> }>;
export function gensvmGrid<L extends Label, const G extends object = never>(
  x: GensvmInput,
  y: ArrayLike<L>,
  options?: GensvmGridOptions<L, G> & { signal?: undefined },
): Promise<GridResultByStatus<L> & { status: 'complete' }>;
/** An abort gives what was found until then, so `status` must be looked at. */
export function gensvmGrid<L extends Label, const G extends object = never>(
  x: GensvmInput,
  y: ArrayLike<L>,
  options?: GensvmGridOptions<L, G>,
): Promise<GridResultByStatus<L>>;
export async function gensvmGrid<L extends Label, const G extends object = never>(
  x: GensvmInput,
  y: ArrayLike<L>,
  options?: GensvmGridOptions<L, G>,
): Promise<GridResultByStatus<L>> {
  const startedAt = performance.now();
  const given = readGridOptions(options);
  const { request, cv } = await readRequest<L>(x, y, given);
  const { data, scoring } = request;
  const refits = given.refit !== false;

  const warnings: string[] = [];
  let verdict!: Verdict;
  let freshSplits: Splits | null = null;
  const run = await runSearch<GridPlan<L>>(
    {
      name: 'gensvmGrid',
      startedAt,
      seed: { given: given.seed, fallback: 0 },
      async plan(seed) {
        const { plan, fresh } = await planSearch(request, cv, seed, given);
        freshSplits = fresh;
        warnings.push(...cutoffWarnings(request.method, plan.request.method));
        warnings.push(...(await checkCoverage(data, plan.splits)), ...planWarnings(plan));
        return plan;
      },
      identity: identityOf,
      async after(first, stages) {
        verdict = await decide(first, freshSplits, stages);
      },
    },
    given,
  );
  const { cvResults, bestIndex } = verdict;
  warnings.push(...tableWarnings(cvResults), ...kernelFindings(run, bestIndex));
  warnings.push(...repeatWarnings(verdict, cv), ...run.warnings);

  let estimator: GensvmModel<L> | null = null;
  if (refits && bestIndex !== null && verdict.status === 'complete') {
    estimator = await refitBest(run.plan, cvResults[bestIndex].params, given, warnings);
    if (!estimator && given.signal?.aborted) verdict.status = 'aborted';
  }

  const { count, assigned } = run.plan.splits;
  const { scorer } = scoring.scorers[scoring.picker];
  const hasPredictions = request.returnPredictions && bestIndex !== null;
  const record = {
    ...verdict,
    totalTime: (performance.now() - startedAt) / 1000,
    warnings,
    notes: notesOn(data.encoding),
    nObjects: data.x.rows,
    nFeatures: data.x.columns,
    classes: data.y.classes,
    options: resolvedOptions(run.plan.request, given, { cv: count, seed: run.seed }),
    cvIdx: assigned && Array.from(assigned),
    predictions: hasPredictions ? outOfFoldLabels(run, bestIndex) : null,
    builtInScorer: typeof scorer === 'string' ? scorer : null,
  };
  return new GensvmGridResult(record, estimator, scorer) as GridResultByStatus<L>;
}
