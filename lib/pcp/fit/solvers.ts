import { GensvmPcpError } from '../../base/errors';
import { atOnce } from '../../base/steps';
import type { MeasuredInput } from '../../base/types';
import { boolean } from '../../input/checks';
import { lazyMatrix } from '../../input/lazy-matrix';
import { readOptions, runSchema } from '../../input/options';
import { requireMemoryInTurn } from '../../machine/limits';
import { callNative, claimMemory, release, runFit } from '../../native/jobs';
import { limitsAsOption, readLimits } from '../data/lod';
import { findEmptyLines, readData } from '../data/observed';
import { pcpAddon, type FullReport } from './native';
import type {
  Params,
  RootPcpNoncvxOptions,
  RootPcpNoncvxParams,
  RootPcpOptions,
  RootPcpParams,
  RrmcOptions,
  SolverName,
} from './options';
import { otherSolvers, PARAM_SCHEMAS, rankError, resolveParams, workspaceBytes } from './params';
import { PcpResult, type Resolved, type RrmcResult } from './result';
import { describeFit } from './warnings';

const optionSchema = { ...runSchema, keepObjectives: boolean };
const SCHEMAS = {
  rootPcp: { ...PARAM_SCHEMAS.rootPcp, ...optionSchema },
  rootPcpNoncvx: { ...PARAM_SCHEMAS.rootPcpNoncvx, ...optionSchema },
  rrmc: { ...PARAM_SCHEMAS.rrmc, ...optionSchema },
};

function readCall(solver: SolverName, D: unknown, options: unknown) {
  const {
    signal,
    cores,
    onProgress,
    keepObjectives = false,
    ...rest
  } = readOptions(options, SCHEMAS[solver], 'options', otherSolvers);
  const given: Params = rest;
  const data = readData(D, 'D', { borrow: true });
  const lod = readLimits(given.lod, 'lod', data);
  const params = resolveParams(solver, given, data);
  const tooHigh = rankError(params.r, data);
  if (tooHigh) throw tooHigh;
  // The other solvers free their workspace before L and S come, and have no hidden entries to copy.
  const copies = solver === 'rrmc' ? 2 * Number(params.r) + 1 : 1;
  const bytes = workspaceBytes(solver, data, lod !== null) + copies * data.data.byteLength;
  requireMemoryInTurn(
    bytes,
    `${solver} of a ${data.rows} × ${data.columns} matrix`,
    `use fewer rows or columns${solver === 'rrmc' ? ', or a smaller r' : ''}`,
  );
  return { data, lod, params, keepObjectives, bytes, run: { signal, cores, onProgress } };
}

async function solve<P>(solver: SolverName, D: unknown, options: unknown): Promise<PcpResult<P>> {
  const { data, lod, params, keepObjectives, bytes, run } = readCall(solver, D, options);
  const warnings = atOnce(findEmptyLines(data));
  const dataset = callNative(() => pcpAddon().pcpOpen({ data, lod }));
  const { outcome, screening } = await runFit(run, async (group) => {
    claimMemory(group, bytes);
    const [outcome] = await pcpAddon().pcpFit(group, dataset, {
      solver,
      settings: [{ firstRank: 1, ...params }],
      hidden: new Int32Array(),
      errorWithSparse: false,
      keepMatrices: true,
      findPatterns: true,
      keepObjectives,
    });
    return { outcome, screening: await pcpAddon().pcpScreen(group, dataset) };
  }).finally(() => release(dataset));

  if (typeof outcome === 'string') {
    throw new GensvmPcpError('ERR_NUMERIC', `${solver} failed: ${outcome}`);
  }

  const reports = outcome as FullReport[];
  const path = reports.map(({ L, S }, stage) => ({
    r: stage + 1,
    L: lazyMatrix(data, L),
    S: lazyMatrix(data, S),
  }));
  const { L, S } = path[path.length - 1];
  const last = reports[reports.length - 1];
  warnings.push(...describeFit(solver, last, screening));
  return new PcpResult({
    solver,
    params: Object.assign(params, lod && { lod: limitsAsOption(lod) }) as P,
    L,
    S,
    rank: last.rank,
    sparsity: last.sparsity,
    objective: last.objective,
    ...(last.objectives && { objectives: Array.from(last.objectives) }),
    iterations: last.iterations,
    converged: last.converged,
    singularValues: Array.from(last.singularValues),
    scores: lazyMatrix(last.scores, last.scores.data),
    loadings: lazyMatrix(last.loadings, last.loadings.data),
    ...(solver === 'rrmc' && { path }),
    warnings,
  });
}

/** Square-root PCP: minimises ‖L‖_* + lambda·‖S‖₁ + mu·‖L + S − D‖, and so finds the rank itself. */
export function rootPcp(
  D: MeasuredInput,
  options?: RootPcpOptions,
): Promise<PcpResult<Resolved<RootPcpParams>>> {
  return solve('rootPcp', D, options);
}

/** Minimises lambda·‖S‖₁ + mu·‖L + S − D‖ over L of rank at most `r`. The minimum is a local one. */
export function rootPcpNoncvx(
  D: MeasuredInput,
  options: RootPcpNoncvxOptions,
): Promise<PcpResult<Resolved<RootPcpNoncvxParams>>> {
  return solve('rootPcpNoncvx', D, options);
}

/** Rank-based robust matrix completion. One fit gives L and S for every rank up to `r`. */
export function rrmc(D: MeasuredInput, options: RrmcOptions): Promise<RrmcResult> {
  return solve('rrmc', D, options) as Promise<RrmcResult>;
}
