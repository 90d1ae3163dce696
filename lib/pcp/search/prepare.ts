import { invalidOption } from '../../base/errors';
import type { Dense } from '../../base/matrices';
import { inSlices } from '../../base/pacing';
import { requireFitsWithinLimit } from '../../search/engine';
import { countHidden } from '../data/hold-out';
import { readLimits, type Limits } from '../data/lod';
import { findEmptyLines } from '../data/observed';
import { scaleColumns } from '../data/scaling';
import { findExtremes } from '../fit/warnings';
import type { SearchInput } from './check';
import type { SearchDesign } from './design';
import { planMemory, type MemoryPlan } from './memory';
import { poolOf, type TaskInput } from './native-task';

/** A search whose matrix is as its tasks will see it. */
export interface Prepared extends MemoryPlan {
  search: SearchInput;
  design: SearchDesign;
  input: TaskInput;
  /** The index in `input.lods` for a row's `lod`. */
  lodIndex(lod: number | undefined): number | null;
  warnings: string[];
}

/** Each distinct `lod` of the search, and how a row finds its own. */
function collectLods({ limits, rows, data }: SearchInput): {
  lods: Limits[];
  lodIndex: Prepared['lodIndex'];
} {
  if (limits) return { lods: [limits], lodIndex: () => 0 };
  const onAxis = [...new Set(rows.flatMap(({ params }) => params.lod ?? []))];
  return {
    lods: onAxis.flatMap((lod) => readLimits(lod, 'lod', data) ?? []),
    lodIndex: (lod) => (lod === undefined ? null : onAxis.indexOf(lod)),
  };
}

function countToHide(data: Dense, pool: Int32Array, hide: SearchDesign['hide']): number {
  const { option, fraction } = hide;
  const count = countHidden(option, fraction, data, pool);
  const share = `${fraction} of ${data.data.length} entries is ${count}`;
  if (fraction > 0 && count === 0) {
    throw invalidOption(`${option} must hide at least one entry, but ${share}`);
  }
  const mayHideAll = count === pool.length;
  if (mayHideAll && data.data.filter((value) => !Number.isNaN(value)).length === count) {
    throw invalidOption(`${option} must leave an observed entry, but ${share}, which is all`);
  }
  return count;
}

/** Refuses a search that is too large, scales its matrix, and finds the entries to hide from. */
export async function prepare(
  search: SearchInput,
  design: SearchDesign,
  cores: number | undefined,
): Promise<Prepared> {
  const { scaleFunc, holdOut, errorWithSparse, keepMatrices } = design;
  requireFitsWithinLimit(design.chooser.count, design.runs);
  const { lods: givenLods, lodIndex } = collectLods(search);
  const memory = planMemory(search, design, givenLods.length, cores);

  const warnings: string[] = [];
  // A checkpoint knows the matrix as it was given.
  const data = scaleFunc ? { ...search.data, data: search.data.data.slice() } : search.data;
  const lods = scaleFunc
    ? await inSlices(scaleColumns(data, givenLods, scaleFunc, warnings))
    : givenLods;
  warnings.push(...(await inSlices(findEmptyLines(data))));
  warnings.push(...(await findExtremes(data, lods[0] ?? null)));

  const hiddenCount = countToHide(data, await poolOf({ data, lods, holdOut }), design.hide);
  const input = { data, lods, holdOut, hiddenCount, errorWithSparse, keepMatrices };
  return { search, design, input, lodIndex, warnings, ...memory };
}
