export { plotSources } from './apportion/charts';
export type { Chart } from './drawing/chart';
export { plotGrid } from './gensvm/grid';
export { plotPatterns } from './patterns/charts';
export { plotPcp } from './pcp/fit';
export { report, type ReportOptions } from './report';
export { printGs } from './pcp/search';
export { plotSimplex } from './gensvm/simplex';
