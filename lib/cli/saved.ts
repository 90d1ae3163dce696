import { GensvmPcpError, invalidOption } from '../base/errors';
import type { Label } from '../base/types';
import type { GensvmModel } from '../gensvm/model';
import { isGrid, isModel } from '../plot/inputs';
import { load, type ModelOrResult } from '../storage';

export function loadSaved(path: string): Promise<ModelOrResult> {
  if (path === '-') throw invalidOption('a saved result must be a file, not standard input');
  return load(path);
}

/** The model that was saved, or the best one of a saved search. */
export function modelIn(result: ModelOrResult, path: string): GensvmModel<Label> {
  const model = isGrid(result) ? result.bestEstimator : result;
  if (isModel(model)) return model as GensvmModel<Label>;
  const content = isGrid(result)
    ? 'a search with no model, because it was stopped early or not refitted; finish the search, or use train'
    : 'a PCP result, not a GenSVM model or search';
  throw new GensvmPcpError('ERR_FILE', `${path} holds ${content}`);
}
