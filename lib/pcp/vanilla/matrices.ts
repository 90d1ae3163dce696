import { inSlices, Pacer } from '../../base/pacing';
import { lazyMatrix } from '../../input/lazy-matrix';
import { testMatrices } from '../data/hold-out';
import { hiddenIn } from '../search/native-task';
import { succeeded } from '../search/results/runs';
import type { Searched } from '../search/summarise';
import type { VanillaSearchResult } from './result';

type Matrices = Pick<VanillaSearchResult, 'originalMat' | 'testMats' | 'lMats' | 'sMats'>;

/** The matrices that a search keeps without `conserveMemory`, for its first `runs` runs. */
export async function collectMatrices(searched: Searched, runs: number): Promise<Matrices> {
  const { data } = searched.input;
  // Rows that repeat a setting share a fit, but a caller may change any matrix.
  const taken = new Set<Float64Array>();
  const collect = (name: 'L' | 'S'): Promise<Matrices['lMats']> =>
    searched.tabulateRuns((_params, _run, fit) => {
      const values = (succeeded(fit) && fit[name]) || new Float64Array(data.data.length).fill(NaN);
      const own = taken.has(values) ? values.slice() : values;
      taken.add(values);
      return lazyMatrix(data, own);
    });
  const [lMats, sMats] = [await collect('L'), await collect('S')];

  const pacer = new Pacer();
  const testMats = [];
  for (let run = 1; run <= runs; run++) {
    testMats.push(await inSlices(testMatrices(data, await hiddenIn(searched.input, run))));
    if (pacer.isDue()) await pacer.pause();
  }
  return { originalMat: lazyMatrix(data, data.data), testMats, lMats, sMats };
}
