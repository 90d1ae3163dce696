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

export interface SummaryFigures extends Figures {
  relErr: number | null;
  /** The standard error of `relErr` over the runs. */
  relErrSe: number | null;
  runErrorFraction: number | null;
}

export interface FormattedFigures extends Figures {
  value: number | null;
}
