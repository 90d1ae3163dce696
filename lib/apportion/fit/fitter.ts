// The stages of a call. Each is a list of tasks, and is known in a checkpoint by them.
import { indices } from '../../base/order';
import { coresThatFit } from '../../machine/limits';
import { RGenerator } from '../../random/generator';
import type { Stages } from '../../search/engine';
import type { Plan } from '../../search/plan';
import {
  UNRESTRAINED,
  type Displaced,
  type Factors,
  type Restraints,
  type Solution,
  type Weighted,
} from './native';
import {
  apportionKind,
  bytesOfTask,
  type ApportionInput,
  type DisplaceTask,
  type FitTask,
} from './task-kind';

/** Starts need only be ranked, and a resample's own error is far larger than what more effort would gain. */
const EFFORTS = {
  start: { tolerance: 5e-4, slack: 0, maxIter: 1000 },
  resample: { tolerance: 2e-4, slack: 0, maxIter: 1000 },
  neighbour: { tolerance: 2e-5, slack: 0, maxIter: 3000 },
  // A displacement measures a rise of 4 from here.
  answer: { tolerance: 1e-9, slack: 5e-4, maxIter: 20_000 },
  // Without one, a large table need not creep on for a gain that is so small a share of its Q.
  largeAnswer: { tolerance: 1e-6, slack: 0, maxIter: 20_000 },
};

const LARGE_ENTRIES = 2e5;

/** Thrown once a stage has been cut short. */
export class Stopped extends Error {}

export class Fitter {
  private readonly input: ApportionInput;
  private readonly firstSeed: number;

  constructor(
    readonly data: Weighted,
    private readonly stages: Stages,
    private readonly willDisplace: boolean,
  ) {
    this.input = { ...data, base: null };
    this.firstSeed = new RGenerator(stages.seed).index(2 ** 29);
  }

  /** The starts from `first` on. They keep their profiles alone, from which `refine` gets the rest. */
  starts(rank: number, first: number, count: number): Promise<Solution[]> {
    const taskFor = (start: number): FitTask => ({
      ...UNRESTRAINED,
      ...EFFORTS.start,
      rank,
      seed: this.firstSeed + 10_007 * rank + first + start,
      keepsContributions: false,
    });
    return this.run<Solution>(indices(count).map(taskFor), null);
  }

  /** Converges each of these further. */
  refine(starts: readonly Solution[]): Promise<Solution[]> {
    const tasks = starts.map(({ profiles }): FitTask => ({
      ...UNRESTRAINED,
      ...EFFORTS.neighbour,
      profiles,
      rank: profiles.rows,
      seed: 0,
      keepsContributions: true,
    }));
    return this.run<Solution>(tasks, null);
  }

  async refit(base: Factors, restraints: Restraints): Promise<Solution> {
    const task = {
      ...restraints,
      ...(this.willDisplace || this.data.values.data.length < LARGE_ENTRIES
        ? EFFORTS.answer
        : EFFORTS.largeAnswer),
      rank: base.profiles.rows,
      seed: 0,
      keepsContributions: true,
    };
    return (await this.run<Solution>([task], base))[0];
  }

  /** A resample's samples are other ones, so only the restraints on profiles hold in it. */
  resamples(
    base: Factors,
    { pins, ties }: Restraints,
    blockSize: number,
    first: number,
    count: number,
  ): Promise<Solution[]> {
    const shared = {
      pins: pins.filter(({ isProfile }) => isProfile),
      ties,
      ...EFFORTS.resample,
      blockSize,
      rank: base.profiles.rows,
      keepsContributions: false,
    };
    return this.run<Solution>(
      indices(count).map((i) => ({ ...shared, seed: this.firstSeed + first + i })),
      base,
    );
  }

  displace(
    base: Factors,
    restraints: Restraints,
    moves: readonly Pick<DisplaceTask, 'element' | 'isUp' | 'rise'>[],
  ): Promise<Displaced[]> {
    return this.run<Displaced>(
      moves.map((move) => ({ ...restraints, ...move, rank: base.profiles.rows })),
      base,
    );
  }

  private async run<Outcome extends Solution | Displaced>(
    tasks: readonly (FitTask | DisplaceTask)[],
    from: Factors | null,
  ): Promise<Outcome[]> {
    if (tasks.length === 0) return [];
    const base = from && { profiles: from.profiles, contributions: from.contributions };
    const { values } = this.data;
    const plan: Plan<ApportionInput, FitTask | DisplaceTask, Solution | Displaced, Outcome> = {
      kind: apportionKind,
      input: base ? { ...this.data, base } : this.input,
      chains: [[0]],
      repeats: tasks.length,
      goal: 'lowest',
      mostCores: coresThatFit(
        Infinity,
        bytesOfTask(values, tasks[0].rank),
        4 * values.data.byteLength,
      ),
      task: ({ repeat }) => tasks[repeat],
      digest: (_, outcome) => [outcome as Outcome],
      standing: () => null,
    };
    const { fits, status } = await this.stages.run(plan, { tasks, base: base?.profiles ?? null });
    if (status === 'aborted') throw new Stopped();
    return fits[0] as Outcome[];
  }
}
