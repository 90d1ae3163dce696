import { GensvmPcpError, invalidOption } from '../base/errors';
import type { Label } from '../base/types';
import type { ClassifierResult } from '../classify';
import type { GensvmModel } from '../gensvm/model';
import { isClassifier } from '../plot/classifier/report';
import { isGrid, isModel } from '../plot/inputs';
import type { Origin } from '../read/records/model-roles';
import { load, type ModelOrResult } from '../storage';

export function loadSaved(path: string): Promise<ModelOrResult> {
  if (path === '-') throw invalidOption('a saved result must be a file, not standard input');
  return load(path);
}

function originOf({ columns, label, setAside }: ClassifierResult): Origin {
  const ids = ['id', 'group', 'counter'].flatMap((kind) =>
    setAside.filter(({ reason }) => reason === kind).map(({ column }) => column),
  );
  return { columns, label, ids };
}

/** The model that was saved, or the best one of a saved search, and what is known of its table. */
export function targetIn(
  result: ModelOrResult,
  path: string,
): { model: GensvmModel<Label>; origin?: Origin } {
  if (isClassifier(result) && result.model)
    return { model: result.model, origin: originOf(result) };
  const model = isGrid(result) ? result.bestEstimator : result;
  if (isModel(model)) return { model: model as GensvmModel<Label> };
  const content =
    isGrid(result) || isClassifier(result)
      ? 'a search with no model, because it was stopped early or not refitted; finish the search, or use train'
      : 'a PCP result, not a GenSVM model or search';
  throw new GensvmPcpError('ERR_FILE', `${path} holds ${content}`);
}
