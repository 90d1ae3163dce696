import { untilAborted } from '../base/abort';
import { GensvmPcpError, messageOf } from '../base/errors';
import type { FitProgress } from '../base/types';
import { claimFor, watchClaims, type MemoryClaim } from '../machine/budget';
import { recheckMemory, requireMemoryInTurn } from '../machine/limits';
import { machineCores } from '../machine/resources';
import { loadAddon, loadedAddon } from './load';

declare const handleKind: unique symbol;

/** An opaque reference to native memory. */
export interface Handle<Kind extends string> {
  readonly [handleKind]: Kind;
}

/** The jobs of one fit or search, which share a core budget and stop together. */
export type JobGroup = Handle<'group'>;

interface JobsAddon {
  createGroup(options: { cores: number; machineCores: number }): JobGroup;
  claimMemory(group: JobGroup, claim: MemoryClaim): void;
  claimedBytes(options: { machineCores: number }): number;
  stopGroup(group: JobGroup): void;
  groupProgress(group: JobGroup): FitProgress;
  release(handle: Handle<string>): void;
}

const PROGRESS_INTERVAL_MS = 50;
export const MOST_CORES = 1024;

watchClaims(() => loadAddon<JobsAddon>().claimedBytes({ machineCores: machineCores() }));

/**
 * Says that each job started in `group` from here on allocates about `bytes`, beside the
 * `sharedBytes` of data that its call holds. Such a job waits until the process has room for it.
 * Throws ERR_LIMIT if it never could, as may happen to a task from another machine.
 */
export function claimMemory(group: JobGroup, bytes: number, sharedBytes = 0): void {
  recheckMemory(() => requireMemoryInTurn(bytes + sharedBytes, 'a fit', 'use more memory'));
  loadAddon<JobsAddon>().claimMemory(group, claimFor(bytes, sharedBytes));
}

/** Frees a handle's memory as soon as no job uses it. */
export function release(handle: Handle<string>): void {
  loadAddon<JobsAddon>().release(handle);
}

/** What a user's callback threw passes through here too, and stays itself whatever its code. */
function translate(error: unknown): unknown {
  const { isFromAddon, code } = (error ?? {}) as { isFromAddon?: unknown; code?: unknown };
  const isPublic = code === 'ERR_INVALID_DATA' || code === 'ERR_LIMIT' || code === 'ERR_NUMERIC';
  return isFromAddon && isPublic ? new GensvmPcpError(code, messageOf(error)) : error;
}

/** Makes a synchronous call to the addon, with its errors turned into ours. */
export function callNative<T>(call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw translate(error);
  }
}

/** Awaits a job of the addon, with its errors turned into ours. */
export async function awaitNative<T>(start: () => Promise<T>): Promise<T> {
  try {
    return await start();
  } catch (error) {
    throw translate(error);
  }
}

/**
 * Lends `use` a group, and stops whatever still runs in it afterwards. An abort rejects at once:
 * jobs own their memory, so nobody need wait for them to unwind.
 */
export async function withJobGroup<T>(
  { cores, signal }: { cores?: number; signal?: AbortSignal },
  use: (group: JobGroup) => Promise<T>,
): Promise<T> {
  const addon = loadAddon<JobsAddon>();
  const group = callNative(() =>
    addon.createGroup({
      cores: Math.min(cores ?? machineCores(), MOST_CORES),
      machineCores: machineCores(),
    }),
  );
  // In Deno, the threads of WebAssembly do not keep the process alive.
  const keepAlive =
    loadedAddon().backend === 'wasm' ? setInterval(() => undefined, 2 ** 30) : undefined;
  try {
    return await untilAborted(signal, () => awaitNative(() => use(group)));
  } finally {
    clearInterval(keepAlive);
    addon.stopGroup(group);
    addon.release(group);
  }
}

/** Runs one fit under `RunOptions`. `onProgress` gets the latest iteration, and always the last. */
export async function runFit<T>(
  options: { cores?: number; signal?: AbortSignal; onProgress?: (p: FitProgress) => unknown },
  start: (group: JobGroup) => Promise<T>,
): Promise<T> {
  const { onProgress, signal } = options;
  if (!onProgress) return withJobGroup(options, start);

  let timer: NodeJS.Timeout | undefined;
  let reported = -1;
  const watch = async (group: JobGroup): Promise<T> => {
    const report = async (isLast: boolean): Promise<void> => {
      if (signal?.aborted) return;
      const progress = loadAddon<JobsAddon>().groupProgress(group);
      if (progress.iteration === reported || (progress.iteration === 0 && !isLast)) return;
      reported = progress.iteration;
      await onProgress(progress);
    };
    const callbackFailed = new Promise<never>((_, reject) => {
      timer = setInterval(() => void report(false).catch(reject), PROGRESS_INTERVAL_MS);
    });
    const result = await Promise.race([start(group), callbackFailed]);
    clearInterval(timer);
    await report(true);
    return result;
  };
  try {
    return await withJobGroup(options, watch);
  } finally {
    clearInterval(timer);
  }
}
