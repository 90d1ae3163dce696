import { formatCount, formatNumber } from '../../base/format';
import type { Dense } from '../../base/matrices';
import { callNative, release, withJobGroup } from '../../native/jobs';
import { describeCode, describeEntry } from '../data/extremes';
import type { Limits } from '../data/lod';
import { pcpAddon, type Doubts, type FullReport, type Screening } from './native';
import type { SolverName } from './options';

/** At their default prices, the square-root solvers put up to about a third of plain noise in S. */
const MOST_NON_ZERO = 3 / 8;

const PRICE_OF_S = { rootPcp: 'lambda', rootPcpNoncvx: 'lambda', rrmc: 'eta' };
const SCALE_COLUMNS = 'scale the columns (scaleColumns, or scaleFunc in a search)';

const priceOfS = (solver?: SolverName): string => (solver ? PRICE_OF_S[solver] : 'the price of S');

/** `fate` says what becomes of the extreme entries. */
function describeScreening(found: Screening, fate: string): string[] {
  const { extremeCount, largestExtreme, dominantColumn, inBlocks, likelyCode } = found;
  const warnings = [];
  if (largestExtreme) {
    const others = extremeCount > 1 ? ` and ${extremeCount - 1} more are` : ' is';
    warnings.push(
      `${describeEntry(largestExtreme)}${others} extreme, over 1,000 times the size of the ` +
        `entries around; ${fate}if that is a code for a missing value, make it NaN`,
    );
  }
  if (dominantColumn !== undefined) {
    warnings.push(
      `column ${dominantColumn} is over 10,000 times the size of most entries, so L may say ` +
        `nothing of the others; ${SCALE_COLUMNS}, or make its codes for a missing value NaN`,
    );
  } else if (likelyCode) {
    warnings.push(describeCode(likelyCode, 'the matrix', 'L'));
  }
  if (inBlocks > 0) {
    warnings.push(
      `${formatCount(inBlocks)} entries are over 1,000 times the size of the rest; they lie in ` +
        `blocks, so they count as patterns, and L may say nothing of the rest`,
    );
  }
  return warnings;
}

/** For a search: warnings about the entries and columns that dwarf the rest of its matrix. */
export async function findExtremes(data: Dense, lod: Limits | null): Promise<string[]> {
  const dataset = callNative(() => pcpAddon().pcpOpen({ data, lod }));
  const found = await withJobGroup({}, (group) => pcpAddon().pcpScreen(group, dataset)).finally(
    () => release(dataset),
  );
  return describeScreening(found, 'such entries are left out of the errors, and ');
}

/** A warning if S is not sparse. `solver` is left out for a user's own function. */
export function describeDenseS(sparsity: number, solver?: SolverName): string[] {
  if (!(1 - sparsity > MOST_NON_ZERO)) return [];
  return [
    `S is not sparse: ${formatNumber(100 * (1 - sparsity))}% of it is non-zero, so it holds more ` +
      `than rare events; raise ${priceOfS(solver)}, or if columns ` +
      `differ in size, ${SCALE_COLUMNS}`,
  ];
}

/** A warning if L has lost the patterns. `solver` is left out for a user's own function. */
export function describeLostL({ straySpike, missesData }: Doubts, solver?: SolverName): string[] {
  if (straySpike) {
    const cure = `lower ${priceOfS(solver)}${solver && solver !== 'rootPcp' ? ' or r' : ''}`;
    return [
      `${describeEntry(straySpike)} is an outlier that S did not take, so L is distorted and may ` +
        `have lost its patterns; ${cure}, or make that entry NaN`,
    ];
  }
  if (!missesData) return [];
  return [
    `L describes little of the data: for many entries it is hardly nearer than 0 is; make any ` +
      `codes and wild values NaN, ${SCALE_COLUMNS}, or raise ${solver === 'rootPcp' ? 'lambda and mu' : 'the rank'}`,
  ];
}

/** The doubts about one fit. */
export function describeFit(solver: SolverName, report: FullReport, found: Screening): string[] {
  const { converged, iterations, sparsity, straySpike } = report;
  const warnings = describeScreening(found, straySpike ? '' : 'S holds such entries, and ');
  if (!converged) {
    return [...warnings, `the fit stopped at maxIter, ${iterations}, before it converged`];
  }
  return [...warnings, ...describeLostL(report, solver), ...describeDenseS(sparsity, solver)];
}
