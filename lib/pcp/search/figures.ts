/** Of one run, or the means over a setting's runs. Null where there is no value. */
export interface Figures {
  lRank: number | null;
  sSparsity: number | null;
  iterations: number | null;
}

export interface RunFigures extends Figures {
  converged: boolean | null;
  runError: string | null;
}

interface RaceMark {
  /** Only after a race. A dropped row's figures are means over the runs that it had. */
  dropped?: boolean;
}

export interface SummaryFigures extends Figures, RaceMark {
  relErr: number | null;
  /** The standard error of `relErr` over the runs. */
  relErrSe: number | null;
  runErrorFraction: number | null;
}

export interface FormattedFigures extends Figures, RaceMark {
  value: number | null;
}
