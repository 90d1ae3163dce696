const { gensvmGrid, load } = require('gensvm-pcp');
const { fishersIris } = require('../../harness/classification');
const { runCommand } = require('../support/cli');
const { scratchFolder } = require('../support/files');

const scratch = scratchFolder();
const run = (line) => runCommand(line.split(' '), { cwd: scratch.folder });
const { x } = fishersIris();
const y = x.map((_, row) => 1 + Math.floor(row / 50));
const dataFile = (rows) => `${rows.length}\n4\n${rows.map((row) => `${row.join(' ')}\n`).join('')}`;
const unlabelled = [x[0], x[60], x[120]];

beforeAll(() => {
  scratch.write('iris.train', dataFile(x.map((row, i) => [...row, y[i]])));
  scratch.write('iris.test', dataFile(unlabelled));
  const axes = 'p: 1 2\nlambda: 1 0.01\nweight: 1 2\nrepeats: 2\npercentile: 50\n';
  scratch.write('iris.grid', `train: iris.train\ntest: iris.test\n${axes}`);
});

test('a grid file runs as the same call does, and its model predicts', async () => {
  const { code, stdout } = await run('grid --grid-file iris.grid --json --c-model iris.model');
  expect(code).toBe(0);
  const paramGrid = { p: [1, 2], lambda: [1, 0.01], weights: ['unit', 'group'] };
  const expected = await gensvmGrid(x, y, { paramGrid, cv: 10, repeats: 2, percentile: 50 });
  const figuresOf = ({ cvResults, consistency, bestIndex }) => [
    cvResults.map(({ params, splitTestScores }) => [params, splitTestScores]),
    consistency.map(({ scores }) => scores),
    bestIndex,
  ];
  expect(figuresOf(await load(scratch.write('out.json', stdout)))).toEqual(figuresOf(expected));
  const answers = { file: 'iris.test', predictions: [1, 2, 3], accuracy: null };
  expect(JSON.parse(stdout).test).toEqual(answers);
  expect((await run('predict iris.model iris.test')).stdout).toBe('1\n2\n3\n');
});

test("the test file's labels follow the summary, and a flag overrides the grid file", async () => {
  const { stdout } = await run('grid --grid-file iris.grid --cv 3');
  expect(stdout).toMatch(/8 settings on 3 splits[^]*\nPredictions for iris.test:\n1\n2\n3\n$/);
});

test.each([
  ['train: iris.train\n\nlamda: 1', '', /line 3: 'lamda' is an unknown name/],
  ['train: iris.train\ntest: none.test', '', /test file none.test, which cannot be read/],
  ['train: iris.train', ' --grid full', /leave out --grid/],
])('%j%s is refused before any fit', async (text, flags, message) => {
  scratch.write('bad.grid', text);
  const { code, stdout, stderr } = await run(`grid --grid-file bad.grid${flags}`);
  expect([code, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(message);
});
