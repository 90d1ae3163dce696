import type { Matrix } from 'ml-matrix';
import type { Dense } from '../../base/matrices';
import { inSlices } from '../../base/pacing';
import type { SearchStatus } from '../../base/types';
import { lazyMatrix } from '../../input/lazy-matrix';
import type { Choice, Design } from '../choice/choose';
import { aboutDrift } from '../data/drift';
import type { Measurements } from '../data/measurements';
import type { Prepared } from '../data/prepare';
import { emptyMatrix } from '../data/samples';
import { explain, inDataUnits, nothingExplained, type Explanation } from '../model/explain';
import { modelWithoutSources, sharesOf, type Fitted, type Model } from '../model/model';
import type { Fixed } from '../options';
import { certaintyOf } from '../resampling/certainty';
import type { Refit } from '../resampling/task-kind';
import { aboutChoice, aboutData, aboutSources } from './remarks';
import { PatternsResult } from './result';

const STOPPED = {
  early:
    'The search was stopped before it had an answer. With a checkpoint, the same call goes on from there.',
  late: 'The resampling was stopped early, so the intervals and the stability are rough or missing.',
};
/** Fewer resamples of a stopped search would only feign certainty. */
const LEAST_REFITS = 10;

/** What the stages of one call have found, as far as they got. */
export interface Findings extends Choice {
  prepared: Prepared;
  design: Design;
  seed: number;
  resamples: number;
  /** Null without structure, or if the search was stopped first. */
  fitted: Fitted | null;
  refits: Refit[];
  status: SearchStatus;
}

const wrap = (dense: Dense): Matrix => lazyMatrix(dense, dense.data);

function unexplained({ rows, columns }: Dense): Explanation {
  const blank = (): Matrix =>
    lazyMatrix({ rows, columns }, emptyMatrix(rows, columns).data.fill(NaN));
  return {
    contributions: wrap(emptyMatrix(rows, 0)),
    L: blank(),
    S: blank(),
    events: [],
    warnings: [],
  };
}

async function certaintyFields({ fitted, refits, status }: Findings) {
  const least = status === 'aborted' ? LEAST_REFITS : 1;
  if (!fitted || refits.length < least) return { intervals: null, stability: null };
  const { model, units } = fitted;
  const { lower, upper, stability } = await inSlices(certaintyOf(model.sources, units, refits));
  const intervals = {
    lower: wrap(inDataUnits(lower, model)),
    upper: wrap(inDataUnits(upper, model)),
  };
  return { intervals, stability };
}

export async function assemble(
  table: Measurements,
  fixed: Fixed,
  found: Findings,
): Promise<PatternsResult> {
  const { prepared, design, verdict, fitted, status, seed, resamples } = found;
  const { data, rowNames, columnNames, rowNamesTitle, dates } = table;
  const model: Model | null =
    fitted?.model ?? (status === 'complete' ? modelWithoutSources(table, prepared) : null);
  const breakdown = fitted?.breakdown ?? nothingExplained(data.rows);
  const { warnings, ...explanation } = model
    ? await inSlices(explain(table, model, breakdown))
    : unexplained(data);
  const negatives = prepared.recipe.zeroesNegatives ? 'zero' : 'keep';
  const result = new PatternsResult({
    status,
    rank: explanation.contributions.columns,
    solver: design.solver,
    params: fitted && verdict ? { ...verdict.chosen.params } : {},
    search: found.search,
    ranks: verdict?.ranks ?? [],
    scales: [...prepared.recipe.scales],
    relErr: verdict?.chosen.relErr ?? NaN,
    baseline: verdict?.baseline ?? NaN,
    signed: prepared.signed,
    profiles: wrap(
      model ? inDataUnits(model.sources.profiles, model) : emptyMatrix(0, data.columns),
    ),
    shares: model ? sharesOf(model.sources) : [],
    ...explanation,
    ...(await certaintyFields(found)),
    ...{ rowNames, columnNames, rowNamesTitle, dates },
    options: {
      scale: prepared.scale,
      negatives,
      runs: design.runs,
      resamples,
      race: design.race,
      seed,
    },
    totalTime: 0,
    notes: [],
    warnings: [],
    model,
  });
  const onData = aboutData(table, prepared, data.rows);
  const onChoice = verdict && aboutChoice(verdict, design, fixed);
  const onSources = fitted && aboutSources(result, fitted, found.refits.length);
  const drift = fitted ? await inSlices(aboutDrift(prepared.screened.values)) : [];
  const stopped = status === 'aborted' ? [fitted ? STOPPED.late : STOPPED.early] : [];
  // Choices come in the order in which they were made, and doubts by their weight: a misread file
  // spoils all the rest.
  result.notes = [table, onData, onChoice, onSources].flatMap((part) => part?.notes ?? []);
  result.warnings = [
    { warnings: stopped },
    table,
    { warnings: drift },
    onChoice,
    onSources,
    { warnings },
    onData,
  ].flatMap((part) => part?.warnings ?? []);
  return result;
}
