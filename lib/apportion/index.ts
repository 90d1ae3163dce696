export { apportion } from './apportion';
export type { Constraint } from './fit/constraints';
export type { ApportionOptions, Category, SpeciesError, UncertaintyOptions } from './options';
export {
  ApportionResult,
  type CountTried,
  type SpeciesFigures,
  type StartFigures,
} from './result/result';
export type { Apportioned } from './result/rows';
