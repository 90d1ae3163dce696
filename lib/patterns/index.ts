export type { RankScore } from './choice/verdict';
export { findPatterns } from './find';
export type { Explanation, PatternEvent } from './model/explain';
export type { FindPatternsOptions, PatternsInput, TransformOptions } from './options';
export { PatternsResult } from './result/result';
