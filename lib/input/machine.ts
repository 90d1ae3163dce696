import { availableParallelism, totalmem } from 'node:os';

let cores: number | undefined;
let memory: number | undefined;

/** The cores that this process may use. */
export function machineCores(): number {
  return (cores ??= availableParallelism());
}

/** The bytes that one call may plan to use. */
export function memoryLimit(): number {
  return (memory ??= 0.8 * Math.min(totalmem(), process.constrainedMemory() || Infinity));
}
