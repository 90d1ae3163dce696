export {
  columnNames,
  findColumn,
  isTableInput,
  noSuchColumn,
  toTable,
  type Cell,
  type TableInput,
  type TableRules,
} from './check';
export * from './columns';
