import type { Dense } from '../../base/matrices';
import { oneOf, record, seed as seedCheck, wholeNumber } from '../../input/checks';
import type { JobGroup } from '../../native/jobs';
import type { Params } from '../../pcp/fit/options';
import { SOLVER_NAMES } from '../../pcp/fit/params';
import { RGenerator } from '../../random/generator';
import type { TaskKind, TaskRunner } from '../../search/plan';
import { emptyMatrix, type Samples } from '../data/samples';
import { learnSources, type Method } from '../model/sources';

/** A resample's own error is far larger than what more effort would gain. */
const EFFORT = { starts: 2, maxIter: 500, tolerance: 3e-5 };

export type ResampleInput = Omit<Method, 'params'> & { samples: Samples };

export interface Resample {
  /** Decides which rows are drawn. */
  seed: number;
  params: Params;
}

/** The scaled profiles, row after row, or null if the fit failed. */
export interface Refit {
  profiles: Float64Array | null;
}

function pickRows({ columns, data }: Dense, rows: Int32Array): Dense {
  const picked = emptyMatrix(rows.length, columns);
  rows.forEach((row, i) =>
    picked.data.set(data.subarray(row * columns, (row + 1) * columns), i * columns),
  );
  return picked;
}

function open({ samples, ...given }: ResampleInput): TaskRunner<Resample, Refit> {
  const { values, limits } = samples;
  const count = wholeNumber(1, values.data.length)(values.rows, 'rows');
  const solver = oneOf(SOLVER_NAMES)(given.solver, 'solver');
  const rank = wholeNumber(1, Math.min(count, values.columns))(given.rank, 'rank');
  const run = async ({ seed, params }: Resample, group: JobGroup): Promise<Refit> => {
    const generator = new RGenerator(seedCheck(seed, 'seed'));
    const rows = new Int32Array(count).map(() => generator.index(count));
    const drawn = { values: pickRows(values, rows), limits: limits && pickRows(limits, rows) };
    const method = { solver, rank, signed: given.signed, params: record(params, 'params') };
    const learnt = await learnSources(drawn, method, { ...EFFORT, seed }, group);
    return { profiles: typeof learnt === 'string' ? null : learnt.sources.profiles.data };
  };
  return { run, close: () => undefined };
}

/** Each task learns the sources again, from rows that are drawn with replacement. */
export const resampleKind: TaskKind<ResampleInput, Resample, Refit> = { name: 'resample', open };
