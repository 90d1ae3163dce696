import { coresThatFit, requireHeap, requireMemoryInTurn } from '../../machine/limits';
import { machineCores } from '../../machine/resources';
import { workspaceBytes } from '../fit/params';
import type { SearchInput } from './check';
import type { SearchDesign } from './design';
import { SHARED_COPIES } from './native-task';

const HEAP_PER_MATRIX = 1000;
/** Large matrices take whole pages of this size. */
const HUGE_PAGE = 2 ** 21;

export interface MemoryPlan {
  /** How many fits may run at once. */
  mostCores: number;
  /** What the search grows to, if it keeps its matrices; otherwise 0. */
  finalBytes: number;
}

/** Refuses a search that cannot fit in memory. */
export function planMemory(
  { solver, data }: SearchInput,
  design: SearchDesign,
  lods: number,
  cores = machineCores(),
): MemoryPlan {
  const bytes = data.data.byteLength;
  const perFit = typeof solver === 'string' ? workspaceBytes(solver, data, lods > 0) : 8 * bytes;
  const shared = (SHARED_COPIES + 3 * lods) * bytes;
  const what = `${design.name} of a ${data.rows} × ${data.columns} matrix`;
  requireMemoryInTurn(shared + perFit, what, 'use fewer rows or columns');
  const count = design.keepMatrices ? 2 * design.runs * (design.chooser.count + 1) : 0;
  const kept = count * (bytes + (bytes < HUGE_PAGE / 2 ? 0 : HUGE_PAGE) + HEAP_PER_MATRIX);
  const keeping = `keeping the ${count} matrices of this search`;
  const wayOut = 'set conserveMemory: true, and then fit the best setting again';
  requireMemoryInTurn(shared + perFit + kept, keeping, wayOut);
  requireHeap(count * HEAP_PER_MATRIX, keeping, wayOut);
  return {
    mostCores: coresThatFit(cores, perFit, shared + kept),
    finalBytes: kept > 0 ? shared + perFit + kept : 0,
  };
}
