import type { Dense } from '../../base/matrices';
import { inSlices } from '../../base/pacing';
import { inRanges, type Steps } from '../../base/steps';
import { claimMemory, release, type JobGroup } from '../../native/jobs';
import { pcpAddon, type FullReport } from '../../pcp/fit/native';
import type { Params, SolverName } from '../../pcp/fit/options';
import { resolveParams, workspaceBytes } from '../../pcp/fit/params';
import { startNmf } from '../../pcp/tools/nmf';
import { accuracyFor } from '../choice/grids';
import { meanOf, norm } from '../data/columns';
import { emptyMatrix, type Samples } from '../data/samples';
import type { Sources } from './native';

/** A source that never varies would leave its strength no freedom at all. */
const LEAST_SPREAD = 0.05;

export interface Method {
  solver: SolverName;
  params: Params;
  rank: number;
  signed: boolean;
}

export interface Effort {
  seed: number;
  starts: number;
  maxIter: number;
  tolerance: number;
}

export interface Learnt {
  sources: Sources;
  /** How far the non-negative sources are from PCP's L, relative to it. */
  misfit: number;
}

async function decompose(
  { values, limits }: Samples,
  { solver, params }: Method,
  group: JobGroup,
): Promise<FullReport | string> {
  const bytes = values.data.byteLength;
  claimMemory(group, workspaceBytes(solver, values, limits !== null) + 2 * bytes, 2 * bytes);
  const dataset = pcpAddon().pcpOpen({ data: values, lod: limits });
  try {
    const [outcome] = await pcpAddon().pcpFit(group, dataset, {
      solver,
      settings: [resolveParams(solver, { ...accuracyFor(solver, values), ...params }, values)],
      hidden: new Int32Array(),
      errorWithSparse: false,
      keepMatrices: true,
      findPatterns: true,
    });
    return typeof outcome === 'string' ? outcome : (outcome[0] as FullReport);
  } finally {
    release(dataset);
  }
}

/** No entry is negative, and none that fills a gap is beyond all that its column has shown. */
function* clip(L: Float64Array, { columns, data }: Dense): Steps<void> {
  const largest = new Float64Array(columns);
  yield* inRanges(data.length, (begin, end) => {
    for (let at = begin; at < end; at++) {
      if (data[at] > largest[at % columns]) largest[at % columns] = data[at];
    }
  });
  yield* inRanges(data.length, (begin, end) => {
    for (let at = begin; at < end; at++) {
      L[at] = Math.max(0, Number.isNaN(data[at]) ? Math.min(L[at], largest[at % columns]) : L[at]);
    }
  });
}

export function columnOf({ rows, columns, data }: Dense, column: number): Float64Array {
  return new Float64Array(rows).map((_, i) => data[i * columns + column]);
}

/** The strength that counts as 1: the mean, or for signed data the root mean square. */
export function unitOf(strengths: Float64Array, signed: boolean): number {
  const known = strengths.filter((value) => !Number.isNaN(value));
  return (signed ? norm(known) / Math.sqrt(known.length) : meanOf(known)) || 1;
}

/** From any factorisation, strengths · shapes. Sources that it lacks are 0. */
function toSources(
  strengths: Dense,
  shapeAt: (source: number, column: number) => number,
  columns: number,
  { rank, signed }: Method,
): Sources {
  const profiles = emptyMatrix(rank, columns);
  const [centres, spreads] = [new Float64Array(rank).fill(1), new Float64Array(rank).fill(1)];
  for (let k = 0; k < Math.min(rank, strengths.columns); k++) {
    const own = columnOf(strengths, k);
    const unit = unitOf(own, signed);
    if (signed) centres[k] = meanOf(own) / unit;
    const deviations = own.map((value) => value / unit - centres[k]);
    spreads[k] = Math.max(LEAST_SPREAD, norm(deviations) / Math.sqrt(own.length));
    for (let j = 0; j < columns; j++) profiles.data[k * columns + j] = unit * shapeAt(k, j);
  }
  return { profiles, centres, spreads, nonNegative: !signed };
}

/** Fits PCP, and factorises its L. Resolves to the reason if the fit fails. */
export async function learnSources(
  samples: Samples,
  method: Method,
  effort: Effort,
  group: JobGroup,
): Promise<Learnt | string> {
  const fit = await decompose(samples, method, group);
  if (typeof fit === 'string') return fit;
  const { rows, columns } = samples.values;
  if (method.signed) {
    const { scores, loadings } = fit;
    const shapeAt = (k: number, j: number): number => loadings.data[j * loadings.columns + k];
    return { sources: toSources(scores, shapeAt, columns, method), misfit: 0 };
  }
  await inSlices(clip(fit.L, samples.values));
  const matrix = { rows, columns, data: fit.L };
  const problem = { ...effort, matrix, rank: method.rank, untangles: true };
  const { W, H, relErr } = await startNmf(group, problem);
  const sources = toSources(W, (k, j) => H.data[k * columns + j], columns, method);
  return { sources, misfit: relErr };
}
