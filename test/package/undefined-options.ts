// Compiled, never run: by undefined-options.test.js, with exactOptionalPropertyTypes.
import type * as main from 'gensvm-pcp';
import type * as bullmq from 'gensvm-pcp/bullmq';
import type * as plot from 'gensvm-pcp/plot';

/** The options that may be left out, but not set to `undefined`. */
type Refusing<T> = T extends unknown
  ? {
      [K in keyof T]-?: object extends Pick<T, K>
        ? Record<K, undefined> extends Pick<T, K>
          ? never
          : K
        : never;
    }[keyof T]
  : never;

type Last<F extends (...args: never[]) => unknown> =
  Required<Parameters<F>> extends [...unknown[], infer Options] ? NonNullable<Options> : never;

type None<Names extends never> = Names;

// @ts-expect-error The check finds such an option.
export type Control = None<Refusing<Last<(first: number, options?: { seed?: number }) => void>>>;

export type Checked = [
  None<Refusing<main.GensvmOptions | main.GensvmGridOptions | main.ScoreOptions>>,
  None<Refusing<Last<typeof main.trainTestSplit> | Last<typeof main.writeModelFile>>>,
  None<Refusing<main.RootPcpOptions | main.RootPcpNoncvxOptions | main.RrmcOptions>>,
  None<Refusing<main.VanillaSearchOptions | main.GridSearchCvOptions>>,
  None<Refusing<main.RandomSearchCvOptions | main.BayesSearchCvOptions>>,
  None<Refusing<main.SimDataOptions | main.CorruptOptions | Last<typeof main.simLod>>>,
  None<Refusing<main.NmfOptions | main.MatchOptions | main.ScaleOptions>>,
  None<Refusing<plot.ReportOptions | Last<typeof plot.plotPcp>>>,
  None<Refusing<bullmq.BullmqExecutorOptions | bullmq.WorkerOptions>>,
  None<Refusing<main.ReadDatasetOptions | main.ReadMatrixOptions | main.ReadTableOptions>>,
  None<Refusing<Extract<main.ReadMatrixOptions['long'], object>>>,
  None<Refusing<main.TuneClassifierOptions | main.FindPatternsOptions | main.TransformOptions>>,
];
