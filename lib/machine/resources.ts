import { availableParallelism, totalmem } from 'node:os';
import { getHeapStatistics } from 'node:v8';
import { cpuQuota, memoryQuota, readSystemFile } from './cgroup';

/** The most that one call may plan for, and the most that the process may hold with it. */
const SHARE = { ofCall: 0.8, ofProcess: 0.95 };
/** V8 needs room to collect in, and the program has objects of its own. */
const SHARE_OF_HEAP = 0.6;
/** Counted in V8's limit, but nothing stays there. */
const YOUNG_GENERATION_BYTES = 48 * 2 ** 20;

/** `ulimit -v` and `ulimit -d`, each with the figure in /proc/self/status that it bounds. */
const ADDRESS_LIMITS = [
  { limit: /^Max address space +(\d+)/m, kilobytesUsed: /^VmSize:\s+(\d+)/m },
  { limit: /^Max data size +(\d+)/m, kilobytesUsed: /^VmData:\s+(\d+)/m },
];

let cores: number | undefined;
let memory: number | undefined;
let processLimits: string | undefined;

/** The cores that this process may use. Going over a quota would pause the event loop too. */
export function machineCores(): number {
  return (cores ??= Math.max(1, Math.floor(Math.min(availableParallelism(), cpuQuota()))));
}

function addressSpaceLeft(): number {
  const limits = (processLimits ??= readSystemFile('/proc/self/limits'));
  return ADDRESS_LIMITS.reduce((least, { limit, kilobytesUsed }) => {
    const bytes = limit.exec(limits)?.[1];
    if (bytes === undefined) return least;
    const used = kilobytesUsed.exec(readSystemFile('/proc/self/status'))?.[1] ?? 0;
    return Math.min(least, Number(bytes) - 1024 * Number(used));
  }, Infinity);
}

/** The bytes that a call made now may plan to use. */
export function memoryLimit(): number {
  memory ??= Math.min(totalmem(), memoryQuota(), process.constrainedMemory() || Infinity);
  const unused = SHARE.ofProcess * memory - process.memoryUsage.rss();
  return Math.max(0, Math.min(SHARE.ofCall * memory, unused, SHARE.ofCall * addressSpaceLeft()));
}

/** The bytes of this thread's JavaScript heap that one call may plan to use. */
export function heapLimit(): number {
  const whole = getHeapStatistics().heap_size_limit;
  return SHARE_OF_HEAP * Math.max(whole - YOUNG_GENERATION_BYTES, whole / 4);
}
