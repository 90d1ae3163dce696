import { isRecord } from '../base/guards';
import { unknownName } from '../input/options';

/** For those who come from libsvm, scikit-learn or e1071. */
export function adviceOnCost(name: string): string | undefined {
  if (!/^(?:c|cs|cost)$/i.test(name)) return undefined;
  return (
    'GenSVM has the penalty lambda in its place: for n training rows, λ ≈ 1 / (2Cn), ' +
    'so C = 1 on 500 rows is lambda: 0.001'
  );
}

/** Comes before the usual check, which would take C for a misspelt `cv`. */
export function refuseCost(options: unknown): void {
  const name = Object.keys(isRecord(options) ? options : {}).find(adviceOnCost);
  if (name !== undefined) throw unknownName(name, 'options', [], adviceOnCost);
}
