export { isTableInput, noSuchColumn, toTable, type Cell, type TableInput } from './check';
export * from './columns';
export type { TableRules } from './records';
