export type { Importance } from './assess/importance';
export type { TuneClassifierOptions } from './options';
export type { ClassFigures, ClassifierByStatus as ClassifierResult } from './result';
export { tuneClassifier } from './tune';
