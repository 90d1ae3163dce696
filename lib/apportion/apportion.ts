import { brokenRule, invalidOption } from '../base/errors';
import { inSlices } from '../base/pacing';
import { readOptions } from '../input/options';
import { requireMemory } from '../machine/limits';
import type { PatternsInput } from '../patterns/options';
import { runStages } from '../search/engine';
import { prepareInput, readTables } from './data/input';
import { resolveConstraints } from './fit/constraints';
import { inquire, sizeOf } from './investigate';
import { APPORTION_SCHEMA, type ApportionOptions } from './options';
import { assembleApportionment } from './result/assemble';
import { ApportionResult } from './result/result';

/** Beside the table: its uncertainties, both as they are fitted here and in the addon, and the residuals. */
const COPIES = 9;

/**
 * How much each source contributes to each sample, by a robust factorisation that weighs every
 * measurement by its uncertainty, as the US EPA's PMF does.
 */
export async function apportion(
  data: PatternsInput,
  options?: ApportionOptions,
): Promise<ApportionResult> {
  const startedAt = performance.now();
  const asked = readOptions(options, APPORTION_SCHEMA);
  const tables = readTables(data, 'data', asked);
  const { rows, columns } = tables.table.data;
  requireMemory(
    8 * COPIES * rows * columns,
    `apportion of a ${rows} × ${columns} matrix`,
    'apportion some rows, and pass the others to transform in parts',
  );
  const input = await inSlices(prepareInput(tables, asked));
  const size = sizeOf(input, asked.rank);
  if (asked.blockSize !== undefined && 2 * asked.blockSize > size.samples)
    throw invalidOption(
      brokenRule('blockSize', `at most half of the ${size.samples} samples`, asked.blockSize),
    );
  resolveConstraints(asked.constraints ?? [], input, null);
  // The choices are in each stage's own identity, so a checkpoint also serves a call that asks for more.
  const identity = { data: input.values, uncertainties: input.uncertainties };
  const call = { name: 'apportion', startedAt, seed: { given: asked.seed, fallback: 1 }, identity };
  const { value, warnings } = await runStages(call, asked, (stages) =>
    inquire(input, asked, size, stages),
  );
  const result = await inSlices(assembleApportionment(input, asked, value));
  result.warnings.push(...warnings);
  result.totalTime = (performance.now() - startedAt) / 1000;
  return result;
}
