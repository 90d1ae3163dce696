// Compiled, never run: by usage.test.js, with exactOptionalPropertyTypes.
import { gensvm, gensvmGrid, kFold, load, Matrix, shuffleSplit, trainTestSplit } from 'gensvm-pcp';
import type { GensvmGridOptions, GensvmGridResult, GensvmModel, GensvmParams } from 'gensvm-pcp';

interface Tree {
  height: number | null;
  length: number;
  soil?: string;
}

declare const x: number[][];
declare const trees: Tree[];
declare const y: ('ash' | 'oak')[];
declare const maybe: <T>(value: T) => T | undefined;

export async function gridsInVariables(): Promise<void> {
  const grid = { kernel: ['linear', 'rbf'], gamma: ['scale', 1], weights: 'unit', lambda: [1] };
  const list = [{ kernel: 'rbf', gamma: [1] }, { lambda: [1, 2] }];
  await gensvmGrid(x, y, { paramGrid: grid, scoring: (actual) => actual[0].length });
  await gensvmGrid(x, y, { paramGrid: list });
  await gensvmGrid(x, y, { paramGrid: [{ ...grid, p: [1, 2] }, { p: 1.5 }] });

  const texts = { lambda: ['small'] };
  // @ts-expect-error lambda is a number.
  await gensvmGrid(x, y, { paramGrid: texts });
  // @ts-expect-error There is no such kernel.
  await gensvmGrid(x, y, { paramGrid: { kernel: ['rbf', 'cubic'] } });
  // @ts-expect-error There is no such parameter.
  await gensvmGrid(x, y, { paramGrid: { p: 1, lamda: 1 } });
}

export function narrowing(result: GensvmGridResult): [GensvmParams, number, number] | null {
  // @ts-expect-error An aborted search may have no best setting.
  void result.bestParams.lambda;
  if (result.status === 'aborted') return null;
  return [result.bestParams, result.bestScore, result.bestIndex];
}

export async function leftOut(): Promise<void> {
  const shared = {
    signal: maybe(AbortSignal.abort()),
    cores: maybe(1),
    onProgress: maybe(() => {}),
    scale: maybe('standard' as const),
    sampleWeights: maybe([1]),
    categorical: maybe(['soil']),
    probability: maybe(true),
  };
  await gensvm(x, y, { ...shared, lambda: maybe(1), seedV: maybe(x) });
  const cv = maybe(kFold({ nSplits: maybe(3), seed: maybe(1) }));
  await gensvmGrid(x, y, { ...shared, cv, checkpoint: maybe('a'), paramGrid: { p: maybe([1]) } });
  trainTestSplit(x, y, { testSize: maybe(0.2) });
  shuffleSplit(3, { testSize: maybe(0.2) });
}

export async function inputs(): Promise<Matrix[]> {
  const { xTrain, yTrain, xTest } = trainTestSplit(trees, y);
  const kept: Tree[] = xTest;
  const model: GensvmModel<'ash' | 'oak'> = await gensvm(xTrain, yTrain, { probability: true });
  await gensvm({ rows: 1, columns: 1, data: new Uint8Array(1) }, y);
  // @ts-expect-error Rows of text are neither numbers nor records.
  await gensvm([['a']], y);
  return [model.predictProba(kept), trainTestSplit(new Matrix(x), y).xTrain];
}

/** Ways of writing that compiled against the first release. */
export async function released<L extends string>(labels: L[], options: GensvmGridOptions<L>) {
  let result: GensvmGridResult<L> = await gensvmGrid(x, labels, options);
  const params: GensvmParams | null = result.bestParams;
  const gamma: number | 'auto' | undefined = result.bestEstimator?.params.gamma;
  result = await load<GensvmGridResult<L>>('result.json');
  const loaded = await load('result.json');
  const general: GensvmGridResult | null = 'cvResults' in loaded ? loaded : null;
  await gensvmGrid<string>(x, labels, { paramGrid: { kernel: ['rbf'] as const } });
  return [await gensvm(x, labels, params ?? {}), gamma, result.bestParams?.p, general];
}
