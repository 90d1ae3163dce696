import { invalidOption } from '../base/errors';
import { isSparse, type Dense } from '../base/matrices';
import { inSlices } from '../base/pacing';
import type { Label } from '../base/types';
import { deferred } from '../input/checks';
import { selectRows } from '../input/features';
import { readDense } from '../input/matrix';
import { readOptions, runSchema, type Checked } from '../input/options';
import { recheckMemory } from '../machine/limits';
import { callNative, claimMemory, release, runFit, type JobGroup } from '../native/jobs';
import { columnNames, isTableInput } from '../table/gather/gather';
import { columnSpreads } from './data/spreads';
import { squashedWarnings, surveyScales } from './data/squashed';
import { encodingSchema, type TableOptions } from './data/tables';
import {
  encodeTable,
  readTrainingData,
  toNativeDataset,
  withoutWeightlessRows,
  type TrainingData,
} from './data/training-data';
import { rowsWithWeight } from './data/weights';
import { withFeasibleCutoff } from './kernel/cutoff';
import { cutoffWarnings, kernelWarnings } from './kernel/warnings';
import { requireRoomForFit, sharedBytes } from './memory';
import type { ModelState } from './model-state';
import { addon, type WarmStart } from './native';
import {
  compareBy,
  DEFAULT_METHOD,
  DEFAULT_PARAMS,
  effectiveParams,
  KERNEL_PARAMS,
  methodOf,
  paramsSchema,
  resolveGamma,
  settingsSchema,
  withDefaults,
  type GensvmParams,
  type Method,
} from './params';
import { calibrate } from './probability/calibrate';
import { calibrationSplits, probabilityOption } from './probability/option';
import type { Splits } from './splits/cv';
import { refuseCost } from './wording';

const fitSchema = {
  ...paramsSchema,
  ...settingsSchema,
  ...encodingSchema,
  ...runSchema,
  seedV: deferred,
  probability: probabilityOption,
};

interface Extras<L> {
  /** A start: a caller's, or an earlier model. */
  seedV?: Dense;
  earlier?: ModelState<L>;
  /** The splits for probabilities, if those are wanted. */
  calibrateOn?: Splits | null;
  /** Whether a search has found room for this fit already. */
  wasPlanned?: boolean;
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
  { x, y, encoding, featureNames }: TrainingData<L>,
  params: GensvmParams,
  group: JobGroup,
): Promise<WarmStart | undefined> {
  const kernelOf = (of: GensvmParams) => effectiveParams(of, x.columns);
  const isComparable =
    !earlier.scaling.knees &&
    !earlier.method.landmarks &&
    earlier.scaling.factors.length === x.columns &&
    (!encoding || String(earlier.featureNames) === String(featureNames)) &&
    earlier.classes.length === y.classes.length &&
    earlier.classes.every((label, k) => label === y.classes[k]) &&
    compareBy(KERNEL_PARAMS, kernelOf(earlier.params), kernelOf(params)) === 0;
  if (!isComparable) return undefined;
  const { predictor, scaling } = earlier;
  const { lambda } = earlier.params;
  if (!earlier.basis) return { V: predictor, scaling, lambda };

  // Other rows give a kernel other features, so only the earlier model's scores carry over.
  const { columns } = predictor;
  const data = predictor.data.slice().fill(0, 0, columns);
  const model = addon().gensvmOpenModel({ ...earlier, predictor: { ...predictor, data } });
  try {
    const scores = await addon().gensvmPredict(group, model, { x, output: 'projection' });
    return { V: { rows: 1, columns, data: predictor.data.slice(0, columns) }, scores, lambda };
  } finally {
    release(model);
  }
}

export async function train<L>(
  allRows: TrainingData<L>,
  given: GensvmParams,
  method: Method,
  run: Checked<typeof runSchema>,
  { seedV, earlier, calibrateOn, wasPlanned }: Extras<L> = {},
): Promise<ModelState<L>> {
  const data = withoutWeightlessRows(allRows);
  const { x, y, featureNames, encoding } = data;
  const params = resolveGamma(given, x.columns);
  const isLinear = params.kernel === 'linear';
  const dataset = toNativeDataset(data, method);
  const requireRoom = (): number => requireRoomForFit(dataset, x.rows, [params]);
  const bytes = wasPlanned ? recheckMemory(requireRoom) : requireRoom();
  if (seedV) checkSeedShape(seedV, data, isLinear);

  const spreads = isLinear ? columnSpreads(x) : null;
  const survey = surveyScales(x, method, isLinear);
  const handle = callNative(() =>
    addon().gensvmOpenDataset({
      ...dataset,
      isExpendable: isLinear && method.scale !== 'relevance',
    }),
  );
  const fit = await runFit(run, async (group) => {
    claimMemory(group, bytes, sharedBytes(dataset));
    const start = seedV
      ? { V: seedV }
      : earlier && (await startFromModel(earlier, data, params, group));
    return addon().gensvmFit(group, handle, params, start);
  }).finally(() => release(handle));
  const { V, predictor, basisRows, scaling, loss, iterations, converged, nSupport } = fit;
  const { classes } = y;
  const calibrated =
    calibrateOn &&
    (await calibrate({ data: allRows, classes, params, method, splits: calibrateOn }, run));
  const fittedRows = rowsWithWeight(allRows.sampleWeights, allRows.x.rows);
  return {
    params: { ...params, gamma: fit.gamma },
    method,
    classes,
    featureNames,
    nObjects: x.rows,
    basis: isLinear ? null : basisRows ? selectRows(x, basisRows) : x,
    ...{ V, predictor, basisRows, scaling, loss, iterations, converged, nSupport },
    encoding,
    calibration: calibrated?.calibration ?? null,
    supportIndices: fit.supportIndices.map((row) => fittedRows[row]),
    featureSpreads:
      spreads && !scaling.knees ? spreads.map((spread, j) => spread * scaling.factors[j]) : null,
    // A wide sparse model would triple in size, for ranges that its rows are not checked against.
    survey: encoding || !isSparse(x) ? fit.survey : null,
    decision:
      calibrated && earlier && String(earlier.classes) === String(classes)
        ? earlier.decision
        : null,
    keepsColumns: earlier?.keepsColumns ?? false,
    readOptions: data.readOptions ?? earlier?.readOptions ?? null,
    warnings: [
      ...data.warnings,
      ...squashedWarnings(survey, scaling.factors, method, featureNames),
      ...kernelWarnings(fit, method, x.rows),
      ...(earlier?.decision ? [] : (calibrated?.warnings ?? [])),
    ],
  };
}

/** The options by which a refit reads `x` as the earlier fit did. */
function readingOf({ encoding, keepsColumns }: ModelState<unknown>, x: unknown): TableOptions {
  if (!encoding) return {};
  const { named, imputes, categorical, columns } = encoding;
  const featureNames = named && !isTableInput(x) ? columns.map(({ name }) => name) : null;
  const given = new Set(isTableInput(x) ? columnNames(x, 'x') : []);
  const ofKind = (wanted: string): string[] =>
    columns.filter(({ kind, name }) => kind === wanted && given.has(name)).map(({ name }) => name);
  // Records tend to come with their label and their ID, which the earlier model was kept from.
  const only = keepsColumns ? columns.map(({ name }) => name) : undefined;
  return {
    categorical: keepsColumns ? ofKind('levels') : categorical,
    missing: imputes ? 'impute' : 'error',
    featureNames,
    text: ofKind('text'),
    calendar: ofKind('date'),
    only,
  };
}

/** Checks a caller's arguments and fits. What they leave out comes from `earlier`, if given. */
export async function checkAndTrain<L extends Label>(
  x: unknown,
  y: unknown,
  options: unknown,
  earlier?: ModelState<L>,
): Promise<ModelState<L>> {
  refuseCost(options);
  const given = readOptions(options, fitSchema);
  const params = withDefaults<GensvmParams>(earlier?.params ?? DEFAULT_PARAMS, given);
  const { probability = Boolean(earlier?.calibration) } = given;
  // A kernel model keeps its rows, and a calibration comes back to them.
  const borrow = params.kernel === 'linear' && !probability;
  const reading = { ...(earlier && readingOf(earlier, x)), ...given };
  const input = readTrainingData<L>(x, y, reading, { borrow });
  const seedV = given.seedV === undefined ? undefined : readDense(given.seedV, 'seedV');
  const calibrateOn = calibrationSplits(probability, input.y);
  // A borrowed matrix must reach the addon before anything is awaited.
  const data = 'x' in input ? input : await inSlices(encodeTable(input));
  const keepsNames = !data.encoding && earlier?.featureNames?.length === data.x.columns;
  if (keepsNames) data.featureNames ??= earlier.featureNames;
  const asked = methodOf(earlier?.method ?? DEFAULT_METHOD, given);
  const rows = data.sampleWeights?.filter((weight) => weight > 0).length ?? data.x.rows;
  const method =
    given.kernelEigenCutoff === undefined ? withFeasibleCutoff(asked, data, rows, [params]) : asked;
  data.warnings.push(...cutoffWarnings(asked, method));

  return train(data, params, method, given, { seedV, earlier, calibrateOn });
}
