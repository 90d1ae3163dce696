import { inSlices } from '../base/pacing';
import { requireMemory } from '../machine/limits';
import { withJobGroup } from '../native/jobs';
import { runStages, type Stages } from '../search/engine';
import { doubtsAboutUncertainties } from '../table/roles/not-measured';
import { choose, designFor } from './choice/choose';
import { readMeasurements, type Measurements } from './data/measurements';
import { LEAST, prepare } from './data/prepare';
import { fitModel } from './model/model';
import {
  readPatternsOptions,
  type FindPatternsOptions,
  type Fixed,
  type PatternsInput,
} from './options';
import { resample, resamplesFor } from './resampling/resample';
import { assemble, type Findings } from './result/assemble';
import type { PatternsResult } from './result/result';

/** Beside the table: its scaled form here and in the addon, the sizes of its events, L and S. */
const COPIES = { plain: 5, withLimits: 7 };

async function investigate(table: Measurements, fixed: Fixed, stages: Stages): Promise<Findings> {
  const { seed, options } = stages;
  const prepared = await inSlices(prepare(table, fixed, seed));
  const samples = prepared.screened;
  const design = designFor(samples.values, fixed);
  const resamples = fixed.resamples ?? resamplesFor(samples.values);
  const canVary = samples.values.columns >= LEAST.columns;
  const { search, verdict } = canVary
    ? await choose(samples, design, fixed, stages)
    : { search: null, verdict: null };

  const soFar = { prepared, design, seed, resamples, search, verdict, fitted: null, refits: [] };
  if (!verdict) return { ...soFar, status: search?.status ?? 'complete' };
  if (!verdict.hasStructure && fixed.rank === undefined) return { ...soFar, status: 'complete' };
  const { rank, params, relErr } = verdict.chosen;
  stages.showBest({ params, score: relErr });

  const method = { solver: design.solver, rank, signed: prepared.signed };
  const settings = { seed, threshold: fixed.eventThreshold };
  const fitted = await withJobGroup(options, (group) =>
    fitModel(table, prepared, { ...method, params }, settings, group),
  ).catch((error: unknown) => {
    if (options.signal.aborted) return null;
    throw error;
  });
  if (!fitted) return { ...soFar, status: 'aborted' };
  const resampled = await resample({ ...method, samples }, verdict.alternatives, resamples, stages);
  return { ...soFar, fitted, ...resampled };
}

/**
 * Finds the sources that make up a table of measurements, how strong each is in each sample, and
 * which measurements are one-off events.
 */
export async function findPatterns(
  data: PatternsInput,
  options?: FindPatternsOptions,
): Promise<PatternsResult> {
  const startedAt = performance.now();
  const { about, fixed, seed, run } = readPatternsOptions(options);
  const table = readMeasurements(data, 'data', about);
  table.warnings.push(...doubtsAboutUncertainties(table.columnNames ?? []));
  requireMemory(
    COPIES[table.lod ? 'withLimits' : 'plain'] * table.data.data.byteLength,
    `findPatterns of a ${table.data.rows} × ${table.data.columns} matrix`,
    'find the patterns of some rows, and pass the others to transform in parts',
  );
  const identity = { data: table.data, lod: table.lod, ...fixed };
  const call = { name: 'findPatterns', startedAt, seed: { given: seed, fallback: 1 }, identity };
  const { value, warnings } = await runStages(call, run, (stages) =>
    investigate(table, fixed, stages),
  );
  const result = await assemble(table, fixed, value);
  result.warnings.push(...warnings);
  result.totalTime = (performance.now() - startedAt) / 1000;
  return result;
}
