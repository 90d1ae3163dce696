// findPatterns beside the search of pcpr's applied vignette, and its memory on a large table.
// `npm run bench -- patterns recovery` scores it on simulated mixtures instead.
const { findPatterns, vanillaSearch } = require('gensvm-pcp');
const {
  eventScores,
  leastCorrelation,
  mixture,
  NOISES,
  STRENGTHS,
} = require('../harness/mixtures');
const { queens } = require('../harness/queens');
const { readShared } = require('../harness/shared');
const { bestTime, printAgainstTarget, printTable } = require('./support/measure');
const { measureInOwnProcesses, peakMegabytes } = require('./support/own-process');

const LARGE = { rows: 100_000, columns: 30, rank: 5 };

/** @param {Parameters<typeof mixture>[0]} design */
async function recover(design) {
  const simulated = mixture(design);
  const { seconds, value } = await bestTime(() => findPatterns(simulated.data), 1);
  const { found, listed } = eventScores(simulated, value.events);
  return {
    seconds,
    'peak (MB)': peakMegabytes(),
    'rank found': value.rank,
    'least correlation': leastCorrelation(simulated.strengths, value.contributions),
    'spikes found': found,
    'listed per spike': listed,
  };
}

async function compareWithVignette() {
  const mat = queens();
  const { grid, options } = readShared('reference/pcp-searches.json').published;
  const rows = [];
  for (const cores of [1, 2]) {
    const given = { ...options, cores, conserveMemory: true, verbose: false };
    const search = await bestTime(
      () => vanillaSearch(mat, 'rrmc', /** @type {{ eta: number[] }} */ (grid), given),
      1,
    );
    const whole = await bestTime(() => findPatterns(mat, { cores }), 2);
    const ratio = whole.seconds / search.seconds;
    rows.push({
      cores,
      'vignette search (s)': search.seconds,
      'findPatterns (s)': whole.seconds,
      ratio,
    });
  }
  printTable('queens-2015: all of findPatterns, and 32 settings by 100 runs', rows);
  printAgainstTarget('Largest ratio', Math.max(...rows.map(({ ratio }) => ratio)), { most: 1 });
}

async function scoreRecovery() {
  /** @type {Record<string, unknown>[]} */
  const rows = [];
  for (const noise of Object.keys(NOISES)) {
    for (const strengths of Object.keys(STRENGTHS)) {
      const seed = rows.length + 1;
      const [rank, level] = [2 + (seed % 5), [0.15, 0.2, 0.3][seed % 3]];
      const design = { noise, strengths, rank, level };
      const { 'peak (MB)': _, ...scores } = await recover({
        ...design,
        seed,
        rows: 400,
        columns: 30,
      });
      rows.push({ ...design, ...scores });
    }
  }
  printTable('Simulated mixtures of 400 × 30, with 5% gaps and 0.5% spikes', rows);
  const column = (/** @type {keyof (typeof rows)[0]} */ name) =>
    rows.map((row) => Number(row[name]));
  printAgainstTarget('Wrong ranks', rows.filter((row) => row.rank !== row['rank found']).length, {
    most: 0,
  });
  printAgainstTarget('Least correlation', Math.min(...column('least correlation')), {
    least: 0.95,
  });
  printAgainstTarget('Least share of spikes found', Math.min(...column('spikes found')), {
    least: 0.95,
  });
  printAgainstTarget('Most listed per spike', Math.max(...column('listed per spike')), {
    most: 1.5,
  });
}

measureInOwnProcesses(recover, (measure) => {
  if (process.argv.includes('recovery')) return void scoreRecovery();
  const figures = measure(LARGE);
  printTable('A simulated mixture of 100,000 × 30 with 5 sources, its own copies included', [
    figures,
  ]);
  printAgainstTarget('Peak memory in MB', figures['peak (MB)'], { most: 2000 });
  void compareWithVignette();
});
