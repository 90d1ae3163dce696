import type { Dense } from '../../base/matrices';
import type { SearchStatus } from '../../base/types';
import type { Params } from '../../pcp/fit/options';
import { RGenerator } from '../../random/generator';
import type { Stages } from '../../search/engine';
import type { Plan } from '../../search/plan';
import { resampleKind, type Refit, type Resample, type ResampleInput } from './task-kind';

const RESAMPLES = { least: 40, most: 100, entriesInAll: 3e6 };

/** A large table's intervals are narrow, so they need fewer resamples. */
export function resamplesFor({ data }: Dense): number {
  const affordable = Math.floor(RESAMPLES.entriesInAll / data.length);
  return Math.max(RESAMPLES.least, Math.min(RESAMPLES.most, affordable));
}

/** The resamples take `settings` in turn, so that doubt about the setting shows too. */
export async function resample(
  input: ResampleInput,
  settings: readonly Params[],
  count: number,
  stages: Stages,
): Promise<{ refits: Refit[]; status: SearchStatus }> {
  if (count === 0) return { refits: [], status: 'complete' };
  const generator = new RGenerator(stages.seed);
  const first = generator.index(2 ** 30);
  const plan: Plan<ResampleInput, Resample, Refit, Refit> = {
    kind: resampleKind,
    input,
    chains: [[0]],
    repeats: count,
    goal: 'lowest',
    task: ({ repeat }) => ({ seed: first + repeat, params: settings[repeat % settings.length] }),
    digest: (_slice, refit) => [refit],
    standing: () => null,
  };
  const { fits, status } = await stages.run(plan, { resamples: count, ...input, settings });
  return { refits: fits[0].filter((refit) => refit !== undefined), status };
}
