/** Spellings from R and Python that neither case nor a typo explains, with our names for them. */
const FOREIGN_NAMES = new Map<string, string[]>([
  ['lmd', ['lambda']],
  ['lam', ['lambda']],
  ['weight', ['weights']],
  ['classweight', ['weights']],
  ['coef0', ['coef']],
  ['tol', ['tolerance', 'epsilon']],
  ['eps', ['epsilon', 'tolerance']],
  ['tolerance', ['epsilon']],
  ['epsilon', ['tolerance']],
  ['rank', ['r']],
  ['njobs', ['cores']],
  ['threads', ['cores']],
  ['numworkers', ['cores']],
  ['randomstate', ['seed']],
  ['randomseed', ['seed']],
  ['grid', ['paramGrid']],
  ['folds', ['cv']],
  ['nfolds', ['cv', 'nSplits']],
  ['niter', ['nEvals', 'maxIter']],
  ['numruns', ['runs']],
  ['percb', ['percTest']],
  ['perctest', ['percB']],
  ['file', ['saveAs']],
  ['saveas', ['file']],
  ['verbose', ['progressBar']],
  ['progressbar', ['verbose']],
]);

/** A name without its case and punctuation. */
export function bare(name: string): string {
  return name.toLowerCase().replace(/[._\-\s]/g, '');
}

/** Edits that turn one word into the other, with a swap of neighbours counting as one. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  const at = (i: number, j: number): number => rows[i]?.[j] ?? Infinity;
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    rows.push(row);
    for (let j = 1; j <= b.length; j++) {
      const swap = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? at(i - 2, j - 2) + 1 : Infinity;
      const replace = at(i - 1, j - 1) + (a[i - 1] === b[j - 1] ? 0 : 1);
      row.push(Math.min(at(i - 1, j) + 1, at(i, j - 1) + 1, replace, swap));
    }
  }
  return at(a.length, b.length);
}

/** The known name that `name` most likely stands for. */
export function suggest(name: string, known: readonly string[]): string | undefined {
  const wanted = bare(name).slice(0, 64);
  const respelt =
    known.find((candidate) => bare(candidate) === wanted) ??
    FOREIGN_NAMES.get(wanted)?.find((candidate) => known.includes(candidate));
  if (respelt !== undefined) return respelt;

  let nearest: string | undefined;
  let least = wanted.length > 4 ? 3 : 2;
  for (const candidate of known) {
    const distance = editDistance(wanted, bare(candidate));
    if (distance < least && distance < candidate.length) [nearest, least] = [candidate, distance];
  }
  return nearest;
}
