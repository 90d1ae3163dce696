import { formatCount } from '../base/format';
import { inSlices } from '../base/pacing';
import type { Label } from '../base/types';
import type { GensvmGridResult, GensvmModel } from '../gensvm';
import { readScorer } from '../gensvm/scoring/score';
import { classSizes, type Coded } from '../input/labels';
import { readOptions } from '../input/options';
import { runStages } from '../search/engine';
import type { TableInput } from '../table/gather/gather';
import { assess, type Assessment } from './assess';
import { designFor, type Design } from './assess/design';
import { scorerFor } from './assess/held-out';
import { EFFORTS } from './effort';
import { tuneSchema, type TuneClassifierOptions } from './options';
import { prepare, type Prepared } from './prepare';
import { readSource, type Source } from './prepare/source';
import { ClassifierResult, type ClassifierByStatus } from './result';
import { choose, fitsOfChoice, type Choice, type Tuning } from './search/choose';
import { fit } from './search/fit';
import { doubtsAbout } from './summary';

/** What a call has reached. An abort leaves the later fields out. */
interface Findings {
  seed: number;
  design: Design;
  searches: GensvmGridResult[];
  choice?: Choice;
  assessment?: Assessment;
  model?: GensvmModel;
}

async function find(prepared: Prepared, tuning: Tuning): Promise<Findings> {
  const { problem } = prepared;
  const { stages, effort, scoring } = tuning;
  const design = designFor(problem, effort, stages.seed);
  const choices = design.method === 'nested' ? design.splits.length + 1 : 1;
  stages.expect(choices * fitsOfChoice(problem, effort, scoring));

  const found: Findings = { seed: stages.seed, design, searches: [] };
  try {
    found.choice = await choose(design.choice, tuning, problem.x.rows, found.searches);
    const { params, score } = found.choice;
    stages.showBest({ params: { ...params }, score });
    found.assessment = await assess(prepared, design, params, tuning);
    found.model = await fit(problem, params, tuning, { calibrates: true });
  } catch (error) {
    // As with every search, an abort gives what was found until then.
    if (!stages.options.signal.aborted) throw error;
  }
  return found;
}

function baselineOf(y: Coded<Label>, scoring: Tuning['scoring']): number {
  if (scoring === 'rocAuc') return 0.5;
  const sizes = classSizes(y);
  const predicted = new Int32Array(y.codes.length).fill(sizes.indexOf(Math.max(...sizes)));
  const answers = { actual: y.codes, predicted, decisions: new Float64Array(0), weights: null };
  return scorerFor(scoring, y.classes)(answers);
}

/** The call as it was made, and not what was made of it, which a later release may judge otherwise. */
function identityOf({ candidates, y, groups, kept }: Source): Record<string, unknown> {
  return { table: candidates, label: y, groups, keep: [...kept].sort() };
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
    [...model.warnings, ...(model.converged ? [] : ['The final fit stopped before it converged.'])],
  ];
}

/**
 * From a table to a calibrated classifier, and an honest estimate of how well it will do. Sets IDs
 * and free text aside, encodes and scales the rest, and tunes the linear model and the RBF kernel.
 */
export async function tuneClassifier<L extends Label = Label>(
  table: TableInput,
  options?: TuneClassifierOptions<L>,
): Promise<ClassifierByStatus<L>> {
  const startedAt = performance.now();
  const given = readOptions(options, tuneSchema);
  const scoring = readScorer<Label>(given.scoring ?? 'accuracy', 'scoring');
  const { effort = 'normal' } = given;
  const source = readSource(table, given);
  const prepared = await inSlices(prepare(source));
  const { x, y } = prepared.problem;
  const baseline = baselineOf(y, scoring);

  const call = {
    name: 'tuneClassifier',
    startedAt,
    seed: { given: given.seed, fallback: 0 },
    identity: { ...identityOf(source), scoring: String(scoring), effort },
  };
  const run = await runStages(call, given, (stages) =>
    find(prepared, { stages, effort: EFFORTS[effort], scoring }),
  );
  const { seed, design, searches, choice, assessment, model } = run.value;
  const [modelNotes, modelWarnings] = remarksOn(model, x.rows);
  const notes = [prepared.notes, modelNotes, choice?.notes ?? [], assessment ? [design.note] : []];
  const warnings = [prepared.warnings, choice?.warnings ?? [], modelWarnings, run.warnings];
  const result = new ClassifierResult(
    {
      status: model ? 'complete' : 'aborted',
      totalTime: (performance.now() - startedAt) / 1000,
      estimate: assessment?.estimate ?? null,
      interval: assessment?.interval ?? null,
      baseline,
      test: null,
      method: design.method,
      label: source.label,
      classes: y.classes,
      classCounts: [...classSizes(y)],
      columns: source.names,
      features: x.columns.map(({ name }) => name),
      setAside: prepared.setAside,
      importance: assessment?.importance ?? [],
      counts: assessment?.counts ?? null,
      bestParams: choice?.params ?? null,
      bestScore: choice?.score ?? null,
      options: { scoring: typeof scoring === 'string' ? scoring : 'score', effort, seed },
      notes: notes.flat().map(asSentence),
      warnings: warnings.flat().map(asSentence),
    },
    model ?? null,
    searches,
  );
  result.warnings.push(...doubtsAbout(result));
  return result as unknown as ClassifierByStatus<L>;
}
