import { GensvmPcpError } from '../base/errors';
import { formatCount } from '../base/format';
import { inSlices, nextTurn } from '../base/pacing';
import type { Label } from '../base/types';
import { option } from '../base/wording';
import type { GensvmGridResult, GensvmModel } from '../gensvm';
import { classSizes } from '../input/labels';
import { readOptions } from '../input/options';
import { costMatrix } from '../predict/costs';
import { runStages } from '../search/engine';
import type { TableInput } from '../table/gather/gather';
import { assess, type Assessment } from './assess';
import { designFor, type Design } from './assess/design';
import { directionsOf, tellingWords, type Direction } from './assess/directions';
import { EFFORTS } from './effort';
import { goalOf, guessing, meanCost } from './goal';
import { tuneSchema, type TuneClassifierOptions } from './options';
import { prepare, tellSetAside, type Prepared } from './prepare';
import { readSource, type Source } from './prepare/source';
import { ClassifierResult, type ClassifierByStatus } from './result';
import { choose, fitsOfChoice, type Choice } from './search/choose';
import { fit } from './search/fit';
import type { Tuning } from './search/searcher';
import { doubtsAbout } from './summary';

/** What a call has reached. An abort leaves the later fields out. */
interface Findings {
  seed: number;
  design: Design;
  searches: GensvmGridResult[];
  choice?: Choice;
  assessment?: Assessment;
  model?: GensvmModel;
  directions?: Direction[];
}

async function find(prepared: Prepared, tuning: Tuning): Promise<Findings> {
  const { problem } = prepared;
  const { stages, effort, goal } = tuning;
  await nextTurn();
  const design = designFor(problem, effort, stages.seed, goal.name !== 'accuracy');
  await nextTurn();
  const choices = design.method === 'nested' ? design.splits.length + 1 : 1;
  stages.expect(choices * fitsOfChoice(problem, tuning));
  const found: Findings = { seed: stages.seed, design, searches: [] };
  try {
    const choice = (found.choice = await choose(
      design.choice,
      prepared.extras,
      tuning,
      problem.x.rows,
      found.searches,
    ));
    stages.showBest({ params: { ...choice.params }, score: choice.score });
    const model = await fit(problem, choice, tuning, { calibrates: true });
    found.assessment = await assess(prepared, design, choice, model, tuning);
    await nextTurn();
    found.directions = await directionsOf(
      model,
      problem,
      found.assessment.importance,
      stages.options,
    );
    found.model = model;
  } catch (error) {
    // As with every search, an abort gives what was found until then.
    if (!stages.options.signal.aborted) throw error;
  }
  return found;
}

/** The call as it was made, and not what was made of it, which a later release may judge otherwise. */
function identityOf({
  candidates,
  y,
  groups,
  kept,
  texts,
  weights,
  times,
}: Source): Record<string, unknown> {
  // Only what was given, so that the checkpoints of earlier releases still belong to their calls.
  const later = {
    sampleWeights: weights,
    order: times,
    text: texts.size > 0 ? [...texts].sort() : undefined,
  };
  const given = Object.entries(later).filter(([, value]) => value !== undefined);
  return {
    table: candidates,
    label: y,
    groups,
    keep: [...kept].sort(),
    ...Object.fromEntries(given),
  };
}

/** The other modules advise options of `gensvm`, which this call does not have. */
const withoutAdvice = (remark: string): string =>
  remark.replace(/; (?:use|for sound|kernelEigenCutoff).*$/s, '');

function withOwnAdvice(error: unknown): never {
  if (
    !(error instanceof GensvmPcpError) ||
    !/kernel: |kernelEigenCutoff|landmarks|fewer settings|sparse matrix/.test(error.message)
  )
    throw error;
  const advice = `use a sample of the rows or fewer columns, or set ${option('effort')} to quick`;
  throw new GensvmPcpError(error.code, error.message.replace(/; [^;]*$/, `; ${advice}`), {
    cause: error,
  });
}

/** The other modules' remarks are clauses, and ours are sentences. */
function asSentence(remark: string): string {
  return remark[0].toUpperCase() + remark.slice(1) + (/[.?]$/.test(remark) ? '' : '.');
}

function remarksOn(model: GensvmModel | undefined, rows: number): [string[], string[]] {
  if (!model) return [[], []];
  const sample = `The kernel is fitted to a sample of ${formatCount(model.nObjects)} rows.`;
  return [
    [...model.notes, ...(model.nObjects < rows ? [sample] : [])],
    [
      ...model.warnings.map(withoutAdvice),
      ...(model.converged ? [] : ['The final fit stopped before it converged.']),
    ],
  ];
}

/**
 * From a table to a calibrated classifier, and an honest estimate of how well it will do. Sets IDs
 * aside, encodes and scales the rest, and tunes the linear model and two kernels.
 */
export function tuneClassifier<L extends Label = Label>(
  table: TableInput,
  options?: TuneClassifierOptions<L> & { signal?: undefined },
): Promise<ClassifierByStatus<L> & { status: 'complete' }>;
/** An abort gives what was found until then, so `status` must be looked at. */
export function tuneClassifier<L extends Label = Label>(
  table: TableInput,
  options?: TuneClassifierOptions<L>,
): Promise<ClassifierByStatus<L>>;
export async function tuneClassifier<L extends Label = Label>(
  table: TableInput,
  options?: TuneClassifierOptions<L>,
): Promise<ClassifierByStatus<L>> {
  const startedAt = performance.now();
  const given = readOptions(options, tuneSchema);
  const { effort = 'normal', scoring = 'accuracy' } = given;
  const source = readSource(table, given);
  await nextTurn();
  const prepared = await inSlices(prepare(source));
  const { x, y } = prepared.problem;
  const costs = costMatrix(given, y.classes);
  const goal = goalOf(scoring, y.classes, classSizes(y), costs);
  const guessed = guessing(prepared.problem, costs);

  const call = {
    name: 'tuneClassifier',
    startedAt,
    seed: { given: given.seed, fallback: 0 },
    identity: { ...identityOf(source), scoring: String(scoring), effort, ...(costs && { costs }) },
  };
  const run = await runStages(call, given, (stages) =>
    find(prepared, { stages, effort: EFFORTS[effort], goal }),
  ).catch(withOwnAdvice);
  await nextTurn();
  const { seed, design, searches, choice, assessment, directions = [] } = run.value;
  const model = run.value.model?.withChanges({ readOptions: source.readOptions });
  const chosen = choice && new Set(choice.columns);
  const unused = prepared.extras.filter(({ column }) => !choice?.columns.includes(column));
  tellSetAside(unused, true, prepared);
  const setAside = [...prepared.setAside, ...unused].sort(
    (a, b) => source.names.indexOf(a.column) - source.names.indexOf(b.column),
  );
  const [modelNotes, modelWarnings] = remarksOn(model, x.rows);
  const notes = [prepared.notes, modelNotes, choice?.notes ?? [], assessment ? [design.note] : []];
  const warnings = [prepared.warnings, choice?.warnings ?? [], modelWarnings, run.warnings];
  const result = new ClassifierResult(
    {
      status: model ? 'complete' : 'aborted',
      totalTime: (performance.now() - startedAt) / 1000,
      estimate: assessment?.estimate ?? null,
      interval: assessment?.interval ?? null,
      baseline: goal.score(costs ? guessing(prepared.problem, null) : guessed),
      test: null,
      method: design.method,
      label: source.label,
      classes: y.classes,
      classCounts: [...classSizes(y)],
      columns: source.names,
      features: x.columns
        .map(({ name }) => name)
        .filter((name) => chosen?.has(name) ?? !unused.some(({ column }) => column === name)),
      setAside,
      importanceScoring: assessment?.importanceScoring ?? goal.name,
      cost:
        costs && assessment
          ? { estimate: assessment.cost ?? NaN, baseline: meanCost(guessed, costs) }
          : null,
      thresholds: assessment?.thresholds ?? [],
      calibration: assessment?.calibration ?? [],
      directions,
      words: model ? tellingWords(model) : [],
      bestSettings: choice?.settings ?? null,
      jobs: source.jobs,
      importance: assessment?.importance ?? [],
      counts: assessment?.counts ?? null,
      bestParams: choice?.params ?? null,
      bestScore: choice?.score ?? null,
      options: { scoring: goal.name, effort, seed },
      notes: notes.flat().map(asSentence),
      warnings: warnings.flat().map(asSentence),
    },
    model ?? null,
    searches,
  );
  result.warnings.push(...doubtsAbout(result));
  return result as unknown as ClassifierByStatus<L>;
}
