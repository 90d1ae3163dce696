export type { Chart } from './chart';
export { plotGrid } from './grid';
export { plotPatterns } from './patterns/charts';
export { plotPcp } from './pcp';
export { report, type ReportOptions } from './report';
export { printGs } from './search';
export { plotSimplex } from './simplex';
