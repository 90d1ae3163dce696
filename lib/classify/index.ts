import type { ClassOf, Label } from '../base/types';
import { ClassifierResult as ResultClass, type ClassifierByStatus } from './result';

export type { CalibrationBin, ThresholdFigures } from './assess/decisions';
export type { Direction, TellingWords } from './assess/directions';
export type { Importance } from './assess/importance';
export type { ClassifierScorer } from './goal';
export type { TuneClassifierOptions } from './options';
export type { ClassFigures } from './result';
export { tuneClassifier } from './tune';

export type ClassifierResult<L extends Label = Label> = ClassifierByStatus<L>;
/** For `instanceof`. */
export const ClassifierResult = ResultClass as unknown as ClassOf<ClassifierByStatus>;
