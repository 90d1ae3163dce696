// The calls that made the files in fixtures/. `node test/formats/examples.js` adds the files of the
// present format versions that are missing. It never replaces one: each stands for users' files.
const fs = require('node:fs');
const path = require('node:path');
const { apportion, bayesSearchCv, findPatterns, gensvm, gensvmGrid } = require('gensvm-pcp');
const { rootPcp, rrmc, save, tuneClassifier } = require('gensvm-pcp');
const { planted } = require('../apportion/support');
const { ENCODINGS, everyKind } = require('../predict/support');
const { clouds, lowRank, searches } = require('../support/searches');

const folder = path.join(__dirname, 'fixtures');
const { x, y } = clouds(12, 3, 3);
const sparse = {
  rows: 12,
  columns: 3,
  values: x.map((row, i) => row[i % 3]),
  columnIndices: x.map((_, i) => i % 3),
  rowStarts: Array.from({ length: 13 }, (_, i) => i),
};
const precisely = { lambda: 0.01, epsilon: 1e-12 };
const withGap = () => lowRank(8, 4).with(2, [1, null, 0.5, 0.25]);

const records = x.map(([a, b, c], i) => ({
  a: i === 4 ? null : a,
  b,
  size: i === 7 ? null : c > 0.7 ? 'large' : 'small',
  code: i % 2,
}));

const rich = everyKind(24, 1);
const [richRecords, richLabels] = [rich.map((row) => row.x), rich.map((row) => row.y)];
const mixture = planted({ rows: 20, columns: 6, rank: 2 });

/** Calls of several stages or rounds, whose checkpoints mark their lines by stage. */
const staged = {
  bayesSearchCv(options) {
    const grid = { r: [1, 2], eta: [0.01, 0.2, 0.4, 1] };
    const given = { initEvals: 4, bayesEvals: 2, runs: 8, seed: 3, race: true, ...options };
    return bayesSearchCv(lowRank(12, 5), 'rrmc', grid, given);
  },
  apportion(options) {
    const given = {
      uncertainties: mixture.uncertainties,
      total: 's5',
      rank: 2,
      starts: 3,
      resamples: 4,
    };
    return apportion(mixture.named(mixture.data), { ...given, ...options });
  },
  'consistency-repeats'(options) {
    const paramGrid = { ...precisely, lambda: [0.01, 0.1, 100] };
    return gensvmGrid(x, y, { paramGrid, cv: 3, repeats: 2, percentile: 50, ...options });
  },
};

/** A model or result of every kind, and of every form that a kind takes. */
const saved = {
  'linear-model': () =>
    gensvm(x, y, { ...precisely, scale: 'standard', featureNames: ['a', 'b', 'c'] }),
  'kernel-model': () => gensvm(x, y, { ...precisely, kernel: 'rbf' }),
  'sparse-kernel-model': () => gensvm(sparse, y, { ...precisely, kernel: 'poly' }),
  gensvmGrid: () =>
    gensvmGrid(x, y, {
      paramGrid: { ...precisely, p: [1, 2] },
      cv: 2,
      scoring: ['f1Macro', 'accuracy'],
    }),
  'records-model': () =>
    gensvm(records, y, { ...precisely, categorical: ['code'], probability: true }),
  'repeated-grid': () =>
    gensvmGrid(records, y, {
      paramGrid: { ...precisely, lambda: [0.01, 100] },
      cv: 4,
      ...{ race: true, repeats: 2, pooled: true, returnPredictions: true, probability: true },
    }),
  tuneClassifier: () =>
    tuneClassifier(
      records.map((record, i) => ({ id: `R${i}`, ...record, kind: y[i] })),
      { label: 'kind', categorical: ['code'], effort: 'quick' },
    ),
  'every-kind-model': () =>
    gensvm(richRecords, richLabels, { ...precisely, ...ENCODINGS, probability: true }),
  'landmarks-model': () =>
    gensvm(x, y, { ...precisely, kernel: 'laplacian', scale: 'relevance', landmarks: 6 }),
  'classifier-with-costs': () =>
    tuneClassifier(
      records.map((record, i) => ({ ...record, kind: i % 3 > 0 })),
      { label: 'kind', categorical: ['code'], effort: 'quick', costs: { false: 3 } },
    ),
  apportion: () => staged.apportion({ displace: true }),
  rootPcp: () => rootPcp(withGap(), { lod: [0.1, -Infinity, 0.1, 0.2] }),
  rrmc: () => rrmc(withGap(), { r: 2 }),
  findPatterns: () =>
    findPatterns(
      {
        matrix: lowRank(12, 4).with(2, [null, null, null, null]).with(5, [0.5, 40, -1, 0.5]),
        columnNames: ['a', 'b', 'c', 'd'],
        dates: x.map((_, day) => Date.UTC(2021, 2, day + 1)),
      },
      { lod: 0.01, rank: 1, eta: 0.5, runs: 2, resamples: 3, eventThreshold: 4 },
    ),
  vanillaSearch: () => searches.vanillaSearch({ runs: 2 }, { grid: { mu: [1, 3] } }),
  randomSearchCv: () => searches.randomSearchCv({ runs: 2 }),
  bayesSearchCv: () => staged.bayesSearchCv(),
};

/** The fixtures of one example, in every format version. */
function fixturesOf(name, extension) {
  const pattern = new RegExp(`^${name}\\.v\\d+\\.${extension}$`);
  const files = fs.readdirSync(folder).filter((file) => pattern.test(file));
  return files.map((file) => path.join(folder, file));
}

/** Rows that a model of the fixtures can take. */
function rowsFor({ columns, nFeatures }) {
  if (!columns) return clouds(9, nFeatures, 3).x;
  return columns.some(({ name }) => name === 'remark') ? richRecords : records;
}

/** The name and path of each fixture that holds a model, and `rowsFor`. */
const classifierFixtures = () =>
  fs
    .readdirSync(folder)
    .filter((file) => /(model|[gG]rid|[cC]lassifier\S*)\.v\d+\.json$/.test(file))
    .map((file) => [file, path.join(folder, file), rowsFor]);

async function addMissing() {
  for (const [name, make] of Object.entries(saved)) {
    const value = await make();
    const file = path.join(folder, `${name}.v${value.toJSON().formatVersion}.json`);
    if (!fs.existsSync(file)) await save(file, value);
  }
  for (const [name, search] of Object.entries({ ...searches, ...staged })) {
    const checkpoint = path.join(folder, 'new.jsonl');
    await search({ checkpoint, cores: 1 });
    const lines = fs.readFileSync(checkpoint, 'utf8').split(/(?<=\n)/);
    fs.rmSync(checkpoint);
    const file = path.join(folder, `${name}.v${JSON.parse(lines[0]).formatVersion}.jsonl`);
    // Every fourth task is left for the test to run.
    if (!fs.existsSync(file)) fs.writeFileSync(file, lines.filter((_, i) => i % 4 !== 2).join(''));
  }
}

if (require.main === module) void addMissing();

module.exports = { classifierFixtures, fixturesOf, records, rowsFor, saved, staged, x };
