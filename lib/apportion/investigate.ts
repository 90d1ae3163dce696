// The order of a call's stages.
import { brokenRule, invalidData, invalidOption } from '../base/errors';
import type { Dense } from '../base/matrices';
import { indices } from '../base/order';
import { inSlices } from '../base/pacing';
import type { SearchStatus } from '../base/types';
import { option } from '../base/wording';
import { selectRows } from '../input/features';
import { meanOf } from '../patterns/data/columns';
import { columnOf } from '../patterns/model/sources';
import { counted } from '../patterns/wording';
import type { Stages } from '../search/engine';
import type { Input } from './data/input';
import { chooseBlockSize, summariseResamples, type Bootstrap } from './fit/bootstrap';
import { constrain, resolveConstraints } from './fit/constraints';
import { chooseCount, mostSources, type Reason, type Size } from './fit/count';
import { displaceAll, type Displacement } from './fit/displacement';
import { Fitter, Stopped } from './fit/fitter';
import { UNRESTRAINED, type Restraints, type Solution } from './fit/native';
import { Attempts } from './fit/starts';
import type { Asked } from './options';

export const USUAL = { starts: 20, resamples: 100 };
/** For the counts that only draw the curve of Q. */
const SKETCH_STARTS = 5;
export const LEAST_STABILITY = 0.8;
/** So many resamples tell whether a count is far from stable. */
const FIRST_RESAMPLES = 20;
const MOST_SOURCES = 20;

/** What the stages have found. An abort leaves the later fields out. */
export interface Inquiry {
  status: SearchStatus;
  seed: number;
  size: Size;
  blockSize: number;
  tried: Attempts[];
  /** The count that the curve of Q gave, before any step down. */
  suggested?: { rank: number; reason: Reason };
  /** The least stability at each count that was resampled. */
  stabilities: Map<number, number>;
  answer?: Solution;
  /** Q(robust) before the constraints. */
  unconstrained?: number;
  bootstrap?: Bootstrap | undefined;
  displacement?: Displacement;
}

export function sizeOf({ values, categories }: Input, rank: number | undefined): Size {
  const size = {
    samples: values.rows,
    species: values.columns,
    strong: categories.filter((one) => one === 'strong').length,
  };
  const most =
    rank === undefined ? mostSources(size) : mostSources({ ...size, strong: size.species });
  const holding = `${counted(size.samples, 'sample')} of ${counted(size.species, 'usable species', 'usable species')}`;
  if (most < 1)
    throw invalidData(
      `${holding}, ${size.strong} of them strong, cannot hold a source; check the uncertainties, or set ${option('categories')}`,
    );
  if (rank !== undefined && rank > most)
    throw invalidOption(
      brokenRule('rank', `at most ${most}, which is all that ${holding} can hold`, rank),
    );
  return size;
}

/** The largest source first: by its mass, or else by its mean share of the species. */
export function inOrder(solution: Solution, { total, fitted }: Input): Solution {
  const { profiles, contributions } = solution;
  const sums = indices(profiles.columns).map(
    (j) => columnOf(profiles, j).reduce((a, b) => a + b) || 1,
  );
  const shares = (k: number): number[] =>
    sums.map((sum, j) => profiles.data[k * profiles.columns + j] / sum);
  const massOf = (k: number): number => (total === null ? 0 : shares(k)[fitted.indexOf(total)]);
  const order = Int32Array.from(
    indices(profiles.rows).sort(
      (a, b) => massOf(b) - massOf(a) || meanOf(shares(b)) - meanOf(shares(a)),
    ),
  );
  return {
    ...solution,
    profiles: selectRows(profiles, order) as Dense,
    contributions: selectRows(contributions, order) as Dense,
  };
}

class Investigation {
  private readonly fitter: Fitter;
  private readonly resamples: number;

  constructor(
    private readonly input: Input,
    private readonly asked: Asked,
    private readonly found: Inquiry,
    stages: Stages,
  ) {
    this.fitter = new Fitter(
      { values: input.values, uncertainties: input.uncertainties },
      stages,
      asked.displace ?? false,
    );
    this.resamples = asked.resamples ?? USUAL.resamples;
  }

  async run(): Promise<void> {
    const { found, asked, fitter } = this;
    const constraints = asked.constraints ?? [];
    if (asked.rank === undefined) await this.chooseAndResample();
    else found.answer = await this.solve(asked.rank);
    let [answer, restraints] = [found.answer as Solution, UNRESTRAINED];
    if (constraints.length > 0) {
      const resolved = resolveConstraints(constraints, this.input, answer.profiles);
      // What was found so far is no answer to the question that was asked.
      found.answer = found.bootstrap = undefined;
      found.unconstrained = answer.qRobust;
      ({ solution: answer, restraints } = await constrain(fitter, answer, resolved));
      found.answer = answer;
    }
    found.bootstrap ??= await this.resample(answer, restraints, 0);
    if (asked.displace) found.displacement = await displaceAll(fitter, answer, restraints);
  }

  private async chooseAndResample(): Promise<void> {
    const { found } = this;
    const most = Math.min(mostSources(found.size), MOST_SOURCES);
    const qOf = async (rank: number): Promise<number> => (await this.sketch(rank)).best.qRobust;
    // A count's further starts may find a lower Q, which the choice must then hold with.
    for (
      let settled = 0;
      found.suggested?.rank !== settled;
      found.suggested = await chooseCount(found.size, most, qOf)
    ) {
      if (found.suggested) await this.solve((settled = found.suggested.rank));
    }
    const top = found.suggested.rank;
    if (top < most) await this.sketch(top + 1);
    for (let rank = top; ; rank--) {
      found.answer = await this.solve(rank);
      found.bootstrap = await this.resample(
        found.answer,
        UNRESTRAINED,
        rank > 1 ? LEAST_STABILITY : 0,
      );
      if (rank === 1 || (found.stabilities.get(rank) ?? 1) >= LEAST_STABILITY) return;
      found.bootstrap = undefined;
    }
  }

  private async sketch(rank: number): Promise<Attempts> {
    const { tried } = this.found;
    const known = tried.find((one) => one.rank === rank);
    if (known) return known;
    const attempts = await new Attempts(this.fitter, rank).sketch(
      Math.min(rank, SKETCH_STARTS, this.asked.starts ?? Infinity),
    );
    tried.push(attempts);
    return attempts;
  }

  private async solve(rank: number): Promise<Solution> {
    const { starts } = this.asked;
    const { tried } = this.found;
    const attempts = tried.find((one) => one.rank === rank) ?? new Attempts(this.fitter, rank);
    await attempts.complete(starts ?? USUAL.starts, starts === undefined);
    if (!tried.includes(attempts)) tried.push(attempts);
    return inOrder(attempts.best, this.input);
  }

  /** Gives up early on a count that is far from having the stability `wanted`. */
  private async resample(
    base: Solution,
    restraints: Restraints,
    wanted: number,
  ): Promise<Bootstrap | undefined> {
    const refits: Solution[] = [];
    let summary: Bootstrap | undefined;
    for (const end of [Math.min(FIRST_RESAMPLES, this.resamples), this.resamples]) {
      if (end === refits.length) continue;
      refits.push(
        ...(await this.fitter.resamples(
          base,
          restraints,
          this.found.blockSize,
          refits.length,
          end - refits.length,
        )),
      );
      summary = await inSlices(summariseResamples(base.profiles, refits));
      this.found.stabilities.set(base.profiles.rows, Math.min(...summary.stability));
      if (Math.min(...summary.stability) < 0.7 * wanted) break;
    }
    return summary;
  }
}

export async function inquire(
  input: Input,
  asked: Asked,
  size: Size,
  stages: Stages,
): Promise<Inquiry> {
  const blockSize = asked.blockSize ?? (await inSlices(chooseBlockSize(input.values)));
  const found: Inquiry = {
    status: 'complete',
    seed: stages.seed,
    size,
    blockSize,
    tried: [],
    stabilities: new Map(),
  };
  try {
    await new Investigation(input, asked, found, stages).run();
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
    found.status = 'aborted';
  }
  return found;
}
