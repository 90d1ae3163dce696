import { gensvmGrid, simData, vanillaSearch } from 'gensvm-pcp';
import type { SearchWorker } from 'gensvm-pcp/bullmq';
import { plotGrid } from 'gensvm-pcp/plot';

export type Worker = SearchWorker;

export async function mistakes(): Promise<void> {
  // @ts-expect-error There is no such kernel.
  await gensvmGrid([[0]], [0], { paramGrid: { kernel: 'cubic' } });
}

async function main(): Promise<void> {
  const x = Array.from({ length: 20 }, (_, i) => [i]);
  const y = x.map(([value]): 'low' | 'high' => (value < 10 ? 'low' : 'high'));
  const result = await gensvmGrid(x, y, { paramGrid: { lambda: [1e-3, 1] } });
  const labels: ('low' | 'high')[] = result.predict([[0], [19]]);

  const { M } = simData({ seed: 1, rows: 20, columns: 5, rank: 2, sigma: 0 });
  const search = await vanillaSearch(M, 'rrmc', { r: [1, 2] });
  const ranks: (number | undefined)[] = search.allStats.map((row) => row.r);

  const svg: string = await plotGrid(result).toSVG();
  console.log(JSON.stringify({ labels, ranks, drawn: svg.includes('<svg') }));
}

void main();
