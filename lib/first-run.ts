// The trial of a binary that has never been run, which native/trial.ts holds in a process of its
// own. It does a little of all that depends on the toolchain, and prints what went wrong.
import { once } from 'node:events';
import { isMainThread, Worker } from 'node:worker_threads';
import { messageOf } from './base/errors';
import { gensvmGrid, rootPcp } from './index';
import { loadAddon } from './native/load';
import { PASSED } from './native/trial';

function check(holds: boolean, fault: string): void {
  if (!holds) throw new Error(fault);
}

const range = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

/** Loading checks BLAS against known answers. */
function throwAndCatch(): void {
  const addon = loadAddon<{ release(handle: unknown): void }>();
  try {
    addon.release('no handle');
  } catch (error) {
    if ((error as { code?: unknown }).code === 'ERR_INVALID_DATA') return;
  }
  check(false, 'it lost a C++ exception');
}

async function separateClasses(): Promise<void> {
  const x = range(60).map((i) => [(i % 3) + Math.sin(i) / 4, Math.cos(i)]);
  const y = range(60).map((i) => i % 3);
  const paramGrid = { lambda: [1e-5], kernel: ['linear' as const, 'rbf' as const], gamma: [0.5] };
  const { cvResults } = await gensvmGrid(x, y, { paramGrid });
  const isRight = cvResults.every(({ meanTestScore }) => meanTestScore === 1);
  check(isRight, 'it misclassified classes that lie well apart');
}

async function recoverMatrix(): Promise<void> {
  const entry = (i: number, j: number): number => (2 + Math.sin(i)) * (2 + Math.cos(j));
  const spike = (i: number, j: number): number => ((7 * i + 3 * j) % 41 === 0 ? 50 : 0);
  const data = range(40).map((i) => range(30).map((j) => entry(i, j) + spike(i, j)));
  const { L } = await rootPcp(data);
  const isRight = range(40).every((i) =>
    range(30).every((j) => Math.abs(L.get(i, j) - entry(i, j)) < 0.01),
  );
  check(isRight, 'it did not recover a matrix of rank one');
}

async function tryEverything(): Promise<void> {
  // First, so that the only thread to have loaded the binary ends while the pool's threads live.
  await once(new Worker(__filename), 'exit');
  throwAndCatch();
  await Promise.all([separateClasses(), recoverMatrix()]);
}

if (isMainThread) {
  tryEverything().then(
    () => process.stdout.write(PASSED),
    (error: unknown) => process.stdout.write(messageOf(error)),
  );
} else {
  void recoverMatrix();
}
