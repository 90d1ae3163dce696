import { invalidOption } from '../base/errors';
import type { Label } from '../base/types';
import { deferred } from '../input/checks';
import { readDense, type Dense } from '../input/matrix';
import { readOptions, runSchema, type Checked } from '../input/options';
import { callNative, release, runFit, type JobGroup } from '../native/jobs';
import { requireRoomForFit } from './memory';
import type { ModelState } from './model-state';
import { addon, type WarmStart } from './native';
import {
  compareBy,
  DEFAULT_METHOD,
  DEFAULT_PARAMS,
  effectiveParams,
  KERNEL_PARAMS,
  paramsSchema,
  resolveGamma,
  settingsSchema,
  withDefaults,
  type GensvmParams,
  type Method,
} from './params';
import {
  readTrainingData,
  toNativeDataset,
  withoutWeightlessRows,
  type TrainingData,
} from './training-data';

const fitSchema = { ...paramsSchema, ...settingsSchema, ...runSchema, seedV: deferred };

/** A caller's `seedV`, or an earlier model. */
interface Start<L> {
  seedV?: Dense;
  earlier?: ModelState<L>;
}

function checkSeedShape(seedV: Dense, data: TrainingData<unknown>, isLinear: boolean): void {
  const columns = data.y.classes.length - 1;
  // A kernel's rank is known only natively, which checks the rows again.
  const rows = isLinear ? data.x.columns + 1 : seedV.rows;
  if (seedV.rows === rows && seedV.columns === columns) return;
  throw invalidOption(
    `seedV must be ${rows} × ${columns}, but it is ${seedV.rows} × ${seedV.columns}`,
  );
}

/** Undefined where the earlier model says nothing about this problem. */
async function startFromModel<L>(
  earlier: ModelState<L>,
  { x, y }: TrainingData<L>,
  params: GensvmParams,
  group: JobGroup,
): Promise<WarmStart | undefined> {
  const kernelOf = (of: GensvmParams) => effectiveParams(of, x.columns);
  const isComparable =
    earlier.scaling.factors.length === x.columns &&
    earlier.classes.length === y.classes.length &&
    earlier.classes.every((label, k) => label === y.classes[k]) &&
    compareBy(KERNEL_PARAMS, kernelOf(earlier.params), kernelOf(params)) === 0;
  if (!isComparable) return undefined;
  const { V, scaling } = earlier;
  const { lambda } = earlier.params;
  if (!earlier.basis) return { V, scaling, lambda };

  // Other rows give a kernel other features, so only the earlier model's scores carry over.
  const data = earlier.predictor.data.slice().fill(0, 0, V.columns);
  const model = addon().gensvmOpenModel({ ...earlier, predictor: { ...earlier.predictor, data } });
  try {
    const scores = await addon().gensvmPredict(group, model, { x, output: 'projection' });
    return { V: { rows: 1, columns: V.columns, data: V.data.slice(0, V.columns) }, scores, lambda };
  } finally {
    release(model);
  }
}

export async function train<L>(
  allRows: TrainingData<L>,
  given: GensvmParams,
  method: Method,
  run: Checked<typeof runSchema>,
  { seedV, earlier }: Start<L> = {},
): Promise<ModelState<L>> {
  const data = withoutWeightlessRows(allRows);
  const { x, y, featureNames } = data;
  const params = resolveGamma(given, x.columns);
  const isLinear = params.kernel === 'linear';
  const dataset = toNativeDataset(data, method);
  requireRoomForFit(dataset, x.rows, !isLinear);
  if (seedV) checkSeedShape(seedV, data, isLinear);

  const handle = callNative(() => addon().gensvmOpenDataset(dataset));
  const fit = await runFit(run, async (group) => {
    const start = seedV
      ? { V: seedV }
      : earlier && (await startFromModel(earlier, data, params, group));
    return addon().gensvmFit(group, handle, params, start);
  }).finally(() => release(handle));
  const basis = isLinear ? null : x;
  return { params, method, classes: y.classes, featureNames, nObjects: x.rows, basis, ...fit };
}

/** Checks a caller's arguments and fits. What they leave out comes from `earlier`, if given. */
export async function checkAndTrain<L extends Label>(
  x: unknown,
  y: unknown,
  options: unknown,
  earlier?: ModelState<L>,
): Promise<ModelState<L>> {
  const given = readOptions(options, fitSchema);
  const params = withDefaults<GensvmParams>(earlier?.params ?? DEFAULT_PARAMS, given);
  // Only a kernel model keeps its rows.
  const data = readTrainingData<L>(x, y, given, { borrow: params.kernel === 'linear' });
  if (earlier?.featureNames?.length === data.x.columns) data.featureNames ??= earlier.featureNames;
  const seedV = given.seedV === undefined ? undefined : readDense(given.seedV, 'seedV');
  const method = withDefaults(earlier?.method ?? DEFAULT_METHOD, given);
  return train(data, params, method, given, { seedV, earlier });
}
