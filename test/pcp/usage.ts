// Must compile, and each line under a @ts-expect-error must not.
import {
  bayesSearchCv,
  type Matrix,
  gridSearchCv,
  load,
  randomSearchCv,
  rootPcp,
  rootPcpNoncvx,
  rrmc,
  simData,
  vanillaSearch,
} from 'gensvm-pcp';
import { report } from 'gensvm-pcp/plot';

const { M } = simData({ seed: 1, rows: 50, columns: 10, rank: 3, sigma: 0 });
const own = (D: Matrix, params: { k: number; how?: 'soft' | 'hard' }) => ({
  L: D.clone().mul(params.k),
  S: D,
});

export async function accepted(): Promise<unknown[]> {
  const grid = { lambda: [1, 1.25].map((c) => c / Math.sqrt(50)), mu: [2, 1.5] };
  const all = await vanillaSearch(M, rootPcp, grid, { runs: 20 });
  const some = await randomSearchCv(M, rootPcp, grid, { nEvals: 4, runs: 20, seed: 1 });
  const more = await randomSearchCv(M, rootPcp, some.formatted, { nEvals: 2, runs: 20 });
  await vanillaSearch(M, 'rootPcp', all.summaryStats, { constants: { lod: [0.1, 0.2] } });
  await gridSearchCv(M, rootPcpNoncvx, [{ r: 2 }, { r: [3, 4], nonNegative: true }]);
  await gridSearchCv(M, rootPcp, grid, { verbose: 2 });
  await gridSearchCv(M, rootPcp, grid, { runs: undefined, signal: undefined, race: true });
  const modelled = await bayesSearchCv(M, rootPcp, some.formatted, { acquisition: 'cb' });
  await report(await load('search.json'));

  const ranks = await vanillaSearch(M, rrmc, { eta: [0.1, 1] }, { constants: { r: 8 } });
  await vanillaSearch(M, rrmc, [...ranks.summaryStats, { eta: 2 }], { constants: { r: 8 } });
  const typed = await vanillaSearch(M, own, { k: [1, 2], how: ['soft', 'hard'] });
  const inline = await vanillaSearch(
    M,
    (D, { k, shift }) => ({ L: D.clone().mul(k), S: D.clone().add(shift) }),
    { k: [1, 2] },
    { constants: { shift: 1 }, onProgress: ({ done, total }) => done / total },
  );
  await vanillaSearch(M, (D, params) => rootPcp(D, params), grid);
  await vanillaSearch(M, (D) => rootPcp(D), { anything: [1, 2] });

  const numbers: number[] = [
    all.summaryStats[0].lambda,
    more.raw[0].mu,
    modelled.bayesPicks[0].lambda,
    ranks.allStats[0].r,
    typed.allStats[0].k,
    inline.allStats[0].k,
    (await rrmc(M, { r: 2 })).path[0].L.get(0, 0),
    (await rootPcp(M)).params.lambda,
  ];
  return numbers;
}

export async function refused(): Promise<void> {
  const misspelt = { lamda: [1], mu: [2] };
  // @ts-expect-error a wrong name in a grid
  await vanillaSearch(M, rootPcp, { lamda: [1] });
  // @ts-expect-error the same in a variable
  await vanillaSearch(M, rootPcp, misspelt);
  // @ts-expect-error the same in a list of rows
  await gridSearchCv(M, 'rootPcp', [{ mu: 1 }, misspelt]);
  // @ts-expect-error another solver's parameter
  await randomSearchCv(M, rrmc, { r: [1], mu: [1] }, { nEvals: 1 });
  // @ts-expect-error a wrong name in constants
  await vanillaSearch(M, rootPcp, { mu: [1] }, { constants: { LOD: 1, maxIter: 5 } });
  // @ts-expect-error a run option is no parameter
  await vanillaSearch(M, rootPcp, { mu: [1] }, { constants: { cores: 1 } });
  // @ts-expect-error a value of the wrong type
  await vanillaSearch(M, 'rootPcp', { mu: ['1'] });
  // @ts-expect-error a name that the function does not take
  await vanillaSearch(M, own, { k: [1], who: ['soft'] });
  // @ts-expect-error an unknown solver
  await vanillaSearch(M, 'root_pcp', { mu: [1] });
  // @ts-expect-error nEvals is required
  await randomSearchCv(M, rootPcp, { mu: [1] }, {});
  // @ts-expect-error r is required
  await rootPcpNoncvx(M, {});
}
