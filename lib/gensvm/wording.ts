import { isRecord } from '../input/checks';
import { unknownName } from '../input/options';

/** The first few names, and a count of the rest. */
export function formatList(names: readonly string[], mostNamed = 5): string {
  const more = names.length - mostNamed;
  return names.slice(0, mostNamed).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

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
