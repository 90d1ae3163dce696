import { GensvmPcpError, invalidOption } from '../../base/errors';
import { inSlices } from '../../base/pacing';
import type { SearchStatus } from '../../base/types';
import { coresThatFit, requireHeap, requireMemory } from '../../machine/limits';
import { machineCores } from '../../machine/resources';
import { toStorable } from '../../saving/storable';
import { requireFitsWithinLimit, runSearch } from '../../search/engine';
import type { EngineOptions } from '../../search/options';
import { countHidden, type HoldOut } from '../data/hold-out';
import { readLimits, type Limits } from '../data/lod';
import { findEmptyLines } from '../data/observed';
import { scaleColumns, type ScaleFunc } from '../data/scaling';
import { workspaceBytes } from '../fit/params';
import type { GridRow, SearchInput } from './check';
import { pcpKind, poolOf, type TaskInput } from './native-task';
import { planSearch, type PcpPlan } from './plan';
import { describeTrouble, succeeded, type Runs } from './summary';
import { userKind } from './user-task';

const HEAP_PER_MATRIX = 1000;
/** Large matrices take whole pages of this size. */
const HUGE_PAGE = 2 ** 21;

/** What tells one PCP search from another. */
export interface SearchDesign {
  name: string;
  startedAt: number;
  seed: { given: number | undefined; fallback: number };
  runs: number;
  holdOut: HoldOut;
  /** The fraction of entries to hide, and the option that gave it. */
  hide: { option: string; fraction: number };
  errorWithSparse: boolean;
  keepMatrices: boolean;
  everyRank: boolean;
  scaleFunc?: ScaleFunc;
  /** The options that change results, for a checkpoint. */
  identity: object;
  /** How many rows `pick` gives, and their indices in the order of the grid. */
  pickCount: number;
  pick(seed: number): number[];
}

export interface Searched {
  /** The rows that were to be fitted, in the order of the grid, each with its runs. */
  fitted: Map<GridRow, Runs>;
  input: TaskInput;
  seed: number;
  status: SearchStatus;
  warnings: string[];
}

/** Refuses a search that cannot fit in memory, and returns how many fits may run at once. */
function planMemory(
  search: SearchInput,
  design: SearchDesign,
  lods: number,
  cores: number,
): number {
  const { solver, data } = search;
  const bytes = data.data.byteLength;
  const perFit = typeof solver === 'string' ? workspaceBytes(solver, data, lods > 0) : 8 * bytes;
  const shared = (4 + 3 * lods) * bytes;
  const what = `${design.name} of a ${data.rows} × ${data.columns} matrix`;
  requireMemory(shared + perFit, what, 'use fewer rows or columns');
  const count = design.keepMatrices ? 2 * design.runs * (design.pickCount + 1) : 0;
  const kept = count * (bytes + (bytes < HUGE_PAGE / 2 ? 0 : HUGE_PAGE) + HEAP_PER_MATRIX);
  const keeping = `keeping the ${count} matrices of this search`;
  const wayOut = 'set conserveMemory: true, and then fit the best setting again';
  requireMemory(shared + perFit + kept, keeping, wayOut);
  requireHeap(count * HEAP_PER_MATRIX, keeping, wayOut);
  return coresThatFit(cores, perFit, shared + kept);
}

async function prepareInput(
  search: SearchInput,
  design: SearchDesign,
  givenLods: Limits[],
  warnings: string[],
): Promise<TaskInput> {
  const { scaleFunc, holdOut, errorWithSparse, keepMatrices } = design;
  const data = scaleFunc ? { ...search.data, data: search.data.data.slice() } : search.data;
  const lods = scaleFunc
    ? await inSlices(scaleColumns(data, givenLods, scaleFunc, warnings))
    : givenLods;
  warnings.push(...(await inSlices(findEmptyLines(data))));

  const input = { data, lods, holdOut, errorWithSparse, keepMatrices };
  const { option, fraction } = design.hide;
  const pool = await poolOf(input);
  const hiddenCount = countHidden(option, fraction, data, pool);
  const share = `${fraction} of ${data.data.length} entries is ${hiddenCount}`;
  if (fraction > 0 && hiddenCount === 0) {
    throw invalidOption(`${option} must hide at least one entry, but ${share}`);
  }
  const mayHideAll = hiddenCount === pool.length;
  if (mayHideAll && data.data.filter((value) => !Number.isNaN(value)).length === hiddenCount) {
    throw invalidOption(`${option} must leave an observed entry, but ${share}, which is all`);
  }
  return { ...input, hiddenCount };
}

/** Each distinct `lod` of the search, and how a row finds its own. */
function collectLods({ limits, rows, data }: SearchInput) {
  const onAxis = [...new Set(rows.flatMap(({ params }) => params.lod ?? []))];
  const lods = limits ? [limits] : onAxis.flatMap((lod) => readLimits(lod, 'lod', data) ?? []);
  const lodIndex = (lod: number | undefined): number | null => {
    if (limits) return 0;
    return lod === undefined ? null : onAxis.indexOf(lod);
  };
  return { lods, lodIndex };
}

/** Runs the fits of any PCP search. */
export async function runPcpSearch(
  search: SearchInput,
  design: SearchDesign,
  options: EngineOptions,
): Promise<Searched> {
  const { solver, data, constants } = search;
  const { runs, everyRank } = design;
  requireFitsWithinLimit(design.pickCount, runs);
  const { lods, lodIndex } = collectLods(search);
  const cores = planMemory(search, design, lods.length, options.cores ?? machineCores());
  const warnings: string[] = [];
  const input = await prepareInput(search, design, lods, warnings);

  const thrown: unknown[] = [];
  const tasks =
    typeof solver === 'string'
      ? { kind: pcpKind, input: { ...input, solver } }
      : { kind: userKind(solver, (error) => (thrown[0] ??= error)), input };
  let picked: GridRow[] = [];
  const run = await runSearch<PcpPlan>(
    {
      ...design,
      plan(seed) {
        picked = design.pick(seed).map((index) => search.rows[index]);
        const rows = picked.map(({ params }) => params);
        return planSearch({ search, rows, runs, everyRank, lodIndex, ...tasks });
      },
      identity: () => ({
        data,
        ...(toStorable({
          pcpFunc: solver,
          grid: search.rows,
          constants,
          ...design.identity,
        }) as object),
      }),
    },
    { ...options, cores },
  );

  const first = run.fits[0]?.[0];
  if (run.status === 'complete' && first && !run.fits.some((fits) => fits.some(succeeded))) {
    throw thrown[0] ?? run.plan.refusal ?? new GensvmPcpError('ERR_NUMERIC', String(first.failure));
  }
  return {
    fitted: new Map(picked.map((row, index) => [row, run.fits[run.plan.settingOfRow[index]]])),
    input,
    seed: run.seed,
    status: run.status,
    warnings: [...warnings, ...run.warnings, ...describeTrouble(run.fits, input.hiddenCount > 0)],
  };
}

/** Indices of the rows that no earlier search has scored. */
export function untriedRows(rows: readonly GridRow[]): number[] {
  return rows.flatMap(({ figures }, index) => (figures ? [] : [index]));
}
