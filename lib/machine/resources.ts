import { availableParallelism, totalmem } from 'node:os';
import { cpuQuota, memoryQuota, readSystemFile } from './cgroup';

/** The most that one call may plan for, and the most that the process may hold with it. */
const SHARE = { ofCall: 0.8, ofProcess: 0.95 };

/** `ulimit -v` and `ulimit -d`, each with the figure in /proc/self/status that it bounds. */
const ADDRESS_LIMITS = [
  { limit: /^Max address space +(\d+)/m, kilobytesUsed: /^VmSize:\s+(\d+)/m },
  { limit: /^Max data size +(\d+)/m, kilobytesUsed: /^VmData:\s+(\d+)/m },
];

let cores: number | undefined;
let memory: number | undefined;
let processLimits: string | undefined;
let cap = (): number => Infinity;

/** Adds a ceiling of the solvers' own, such as the size of WebAssembly's memory. */
export function capMemory(ask: () => number): void {
  cap = ask;
}

/** The cores that this process may use. Going over a quota would pause the event loop too. */
export function machineCores(): number {
  return (cores ??= Math.max(1, Math.floor(Math.min(availableParallelism(), cpuQuota()))));
}

/** Infinity unless `ulimit` bounds it. */
export function addressSpaceLeft(): number {
  const limits = (processLimits ??= readSystemFile('/proc/self/limits'));
  return ADDRESS_LIMITS.reduce((least, { limit, kilobytesUsed }) => {
    const bytes = limit.exec(limits)?.[1];
    if (bytes === undefined) return least;
    const used = kilobytesUsed.exec(readSystemFile('/proc/self/status'))?.[1] ?? 0;
    return Math.min(least, Number(bytes) - 1024 * Number(used));
  }, Infinity);
}

/** In bytes: the machine's, or the container's if that is less. */
export function machineMemory(): number {
  return (memory ??= Math.min(totalmem(), memoryQuota(), process.constrainedMemory() || Infinity));
}

/** The bytes that no call may exceed, whatever else the process does. */
export function memoryCeiling(): number {
  return Math.min(SHARE.ofCall * machineMemory(), cap());
}

/** The bytes that a call may plan to use, once the process has given back `freed` bytes. */
export function memoryLimit(freed = 0): number {
  const unused = SHARE.ofProcess * machineMemory() - process.memoryUsage.rss() + freed;
  const addresses = SHARE.ofCall * (addressSpaceLeft() + freed);
  return Math.max(0, Math.min(memoryCeiling(), unused, addresses));
}
