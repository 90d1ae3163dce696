import { formatCount } from '../../base/format';
import type { KernelFlaw, KernelReport } from '../native';
import type { Method } from '../params';

/** Under this many rows the eigenvectors take a few hundredths of a second. */
const SLOW_FROM_ROWS = 400;

function describeFlaw(flaw: KernelFlaw, { scale }: Method): string {
  const scaling = scale === 'standard' || scale === 'relevance' ? '' : "scale: 'standard', or ";
  return {
    identity:
      'the kernel matrix is all but the identity: no row resembles another, so the model learns ' +
      `its rows by heart; use ${scaling}a smaller gamma, such as gamma: 'scale'`,
    constant:
      'the kernel matrix is all but constant: every row resembles every other, so the model ' +
      `can hardly tell them apart; use ${scaling}another gamma, such as gamma: 'scale'`,
    lopsided:
      'some columns are so much larger than others that the kernel hardly sees the small ones; ' +
      "use scale: 'standard'",
  }[flaw];
}

/** What to tell the caller of a fit, or of a search, on `rows` training rows. */
export function kernelWarnings(report: KernelReport, method: Method, rows: number): string[] {
  const warnings = report.kernelFlaw ? [describeFlaw(report.kernelFlaw, method)] : [];
  if (report.tookSlowRoute && rows >= SLOW_FROM_ROWS) {
    warnings.push(
      `the eigenvalue cutoff needed the eigenvectors of a kernel matrix of ${formatCount(rows)} ` +
        'rows, which is slow; kernelEigenCutoff: 0 needs none, and predicts nearly the same',
    );
  }
  return warnings;
}

/** What to say if withFeasibleCutoff turned `asked` into `used`. */
export function cutoffWarnings(asked: Method, used: Method): string[] {
  if (asked.kernelEigenCutoff === used.kernelEigenCutoff) return [];
  return [
    "the rows are too many for the kernel matrix's eigenvectors, so no eigenvalue was dropped, " +
      'as with kernelEigenCutoff: 0',
  ];
}
