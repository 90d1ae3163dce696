// Calibrates a setting on the decision values of rows that its fits did not see.
import { untilAborted } from '../../base/abort';
import { GensvmPcpError } from '../../base/errors';
import { formatNumber } from '../../base/format';
import type { Dense } from '../../base/matrices';
import { inSlices } from '../../base/pacing';
import { inRanges, type Steps } from '../../base/steps';
import { freeProbabilities, probabilities, type Calibration } from '../../predict/calibration';
import { localExecutor } from '../../search/local-executor';
import type { TrainingData } from '../data/training-data';
import { coresWithRoom, gensvmTasks, toFoldInput } from '../folds/task-kind';
import type { Method, ResolvedParams } from '../params';
import type { RowSplit } from '../splits/assign';
import type { Splits } from '../splits/cv';
import { fitCalibration, type Sample } from './fit';
import { collectSample, type HeldOut } from './sample';

export interface CalibrationRequest<L> {
  data: TrainingData<L>;
  /** Those of the final model: a class may have no weight. */
  classes: readonly L[];
  params: ResolvedParams;
  method: Method;
  splits: Splits;
}

type Run = { cores?: number; signal?: AbortSignal };

/** How much keeping the predicted class ahead may add to the log loss: as a share, and in all. */
const TOLERATED = { share: 0.2, total: 5 };

export const DISAGREEMENT = 'the predicted class is often not the likeliest';

/** The first splits, until they have tested as many rows as there are. */
function countNeeded({ testSizes }: Splits, rows: number): number {
  let [count, tested] = [0, 0];
  while (count < testSizes.length && tested < rows) tested += testSizes[count++];
  return count;
}

async function holdOut<L>(request: CalibrationRequest<L>, run: Run): Promise<HeldOut[]> {
  const { data, params, method, splits } = request;
  const hasWeight = ({ train }: RowSplit): boolean =>
    train.some((row) => data.sampleWeights?.[row] !== 0);
  const indices = Array.from({ length: countNeeded(splits, data.x.rows) }, (_, i) => i).filter(
    (index) => hasWeight(splits.at(index)),
  );
  const parts = new Array<HeldOut>(indices.length);
  await localExecutor.run({
    kind: gensvmTasks,
    input: toFoldInput(data, method),
    count: indices.length,
    task: (i) => ({
      ...splits.at(indices[i]),
      settings: [params],
      scoresTrainingRows: false,
      countsConfusion: false,
      reportsDecisions: true,
    }),
    finish(i, { errors: [error], testDecisions }) {
      if (error) throw new GensvmPcpError('ERR_NUMERIC', `a fit for probability failed: ${error}`);
      parts[i] = { rows: splits.at(indices[i]).test, decisions: testDecisions };
      return Promise.resolve();
    },
    cores: coresWithRoom(data, method, splits.largestTrainSize, [params], run.cores),
    signal: run.signal ?? new AbortController().signal,
    warn: () => undefined,
  });
  return parts;
}

function* logLoss(of: (decisions: Dense) => Dense, sample: Sample): Steps<number> {
  const { decisions, actual, weights } = sample;
  const { columns } = decisions;
  let [loss, total] = [0, 0];
  const addRows = (begin: number, end: number): void => {
    const some = decisions.data.subarray(begin * columns, end * columns);
    const { data } = of({ rows: end - begin, columns, data: some });
    for (let row = begin; row < end; row++) {
      loss -= weights[row] * Math.log(data[(row - begin) * columns + actual[row]]);
      total += weights[row];
    }
  };
  yield* inRanges(actual.length, addRows, 4 * columns);
  return loss / total;
}

function* disagreement(calibration: Calibration, sample: Sample): Steps<string[]> {
  const free = yield* logLoss((rows) => freeProbabilities(calibration, rows), sample);
  const held = yield* logLoss((rows) => probabilities(calibration, rows), sample);
  if (!(held - free > Math.max(TOLERATED.total / sample.actual.length, TOLERATED.share * free)))
    return [];
  return [
    `${DISAGREEMENT} on held-out rows, so its probability is ` +
      `overstated (log loss ${formatNumber(held)} rather than ${formatNumber(free)}); ` +
      "for sound probabilities use weights: 'unit' and a tuned lambda",
  ];
}

export async function calibrate<L>(
  request: CalibrationRequest<L>,
  run: Run,
): Promise<{ calibration: Calibration; warnings: string[] }> {
  const { data, classes } = request;
  const kept = classes.map((label) => data.y.classes.indexOf(label));
  const sample = await inSlices(collectSample(await holdOut(request, run), data, kept));
  const calibration = await untilAborted(run.signal, () => inSlices(fitCalibration(sample)));
  return { calibration, warnings: await inSlices(disagreement(calibration, sample)) };
}
