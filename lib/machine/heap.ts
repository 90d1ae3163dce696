// V8 reports one limit for its whole heap, but ends the process when the old generation is full.
import { getHeapStatistics } from 'node:v8';
import { resourceLimits } from 'node:worker_threads';

const MEGABYTE = 2 ** 20;
/** V8 needs room to collect in, and the program has objects of its own. */
const SHARE_OF_HEAP = 0.6;
const SEMI_SPACES_IN_YOUNG_GENERATION = 3;

export interface HeapFacts {
  /** V8's limit for both generations, in bytes. */
  whole: number;
  /** NODE_OPTIONS, and then the command line's, which win. */
  flags: string;
  nodeMajor: number;
  /** Of a worker thread. */
  youngMegabytes?: number;
}

function lastValue(flags: string, name: string): number | undefined {
  const pattern = new RegExp(`--${name.replaceAll('-', '[-_]')}[= ]"?([\\d.]+)`, 'g');
  return Number([...flags.matchAll(pattern)].at(-1)?.[1]) || undefined;
}

export function oldGenerationBytes({ whole, flags, nodeMajor, youngMegabytes }: HeapFacts): number {
  const isShare = lastValue(flags, 'max-old-space-size-percentage') !== undefined;
  const stated = MEGABYTE * (lastValue(flags, 'max-old-space-size') ?? Infinity);
  // A program may have changed NODE_OPTIONS for its children.
  if (!isShare && stated < whole) return stated;

  const semiSpace = lastValue(flags, 'max-semi-space-size');
  const known = semiSpace
    ? SEMI_SPACES_IN_YOUNG_GENERATION * 2 ** Math.ceil(Math.log2(semiSpace))
    : youngMegabytes;
  const young = MEGABYTE * (known ?? (nodeMajor > 22 ? 192 : 48));
  // Where V8 divides a small heap by itself, it makes the young generation small too.
  const isDividedByV8 = known === undefined && !isShare;
  return Math.max(whole - young, whole / (isDividedByV8 ? 2 : 16));
}

/** The bytes of this thread's JavaScript heap that one call may plan to use. */
export function heapLimit(): number {
  const old = oldGenerationBytes({
    whole: getHeapStatistics().heap_size_limit,
    flags: [process.env.NODE_OPTIONS, ...process.execArgv].join(' '),
    nodeMajor: parseInt(process.versions.node),
    youngMegabytes: resourceLimits.maxYoungGenerationSizeMb,
  });
  return SHARE_OF_HEAP * old;
}
