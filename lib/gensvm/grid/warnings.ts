import type { Label } from '../../base/types';
import type { SearchRun } from '../../search/engine';
import { kernelWarnings } from '../kernel/warnings';
import type { KernelFlaw, KernelReport } from '../native';
import type { GridPlan } from './plan';
import type { CvResult } from './table';

const NOTHING: KernelReport = { kernelFlaw: null, tookSlowRoute: false };

export function planWarnings<L extends Label>({ request, race, pooling }: GridPlan<L>): string[] {
  const unraced = 'race compares settings split by split, so with a pooled score every fit ran';
  return [
    ...request.data.warnings,
    ...pooling.warnings,
    ...(request.race && !race ? [unraced] : []),
  ];
}

export function tableWarnings(rows: readonly CvResult[]): string[] {
  const failed = rows.filter(({ error }) => error !== null);
  const short = rows.filter(({ converged, meanTestScore }) => !converged && meanTestScore !== null);
  const share = (some: readonly CvResult[]): string => `${some.length} of ${rows.length} settings`;
  return [
    ...(failed.length > 0 ? [`${share(failed)} failed; the first with ${failed[0].error}`] : []),
    ...(short.length > 0 ? [`${share(short)} did not converge on every split`] : []),
  ];
}

export function kernelFindings<L extends Label>(
  { plan, fits }: SearchRun<GridPlan<L>>,
  bestIndex: number | null,
): string[] {
  const { method, grid } = plan.request;
  const inWords = (report: Partial<KernelReport>): string[] =>
    kernelWarnings({ ...NOTHING, ...report }, method, plan.splits.largestTrainSize);
  const flaws = plan.cut.settingOfRow.map(
    (setting) => fits[setting].find((fit) => fit?.kernelFlaw)?.kernelFlaw ?? null,
  );
  const ofFlaw = (kernelFlaw: KernelFlaw): string => {
    const count = flaws.filter((flaw) => flaw === kernelFlaw).length;
    const best =
      bestIndex !== null && flaws[bestIndex] === kernelFlaw ? 'the best' : 'not the best';
    return `for ${count} of ${grid.length} settings, ${best} among them, ${inWords({ kernelFlaw })[0]}`;
  };
  const any = (name: keyof KernelReport): boolean =>
    fits.some((row) => row.some((fit) => fit?.[name]));
  return [
    ...[...new Set(flaws)].flatMap((flaw) => (flaw ? ofFlaw(flaw) : [])),
    ...inWords({ tookSlowRoute: any('tookSlowRoute') }),
  ];
}

/** The refit's warnings that the search has not given, whatever the count of rows in them. */
export function unsaid(refit: readonly string[], said: readonly string[]): string[] {
  const gist = (warning: string): string => warning.replace(/\d[\d,]*/g, '');
  return refit.filter((own) => !said.some((warning) => gist(warning).includes(gist(own))));
}
