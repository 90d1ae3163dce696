const { expandGrid, gensvm, load } = require('gensvm-pcp');
const { readGridFile, readModelFile, writeModelFile } = require('gensvm-pcp');
const { fishersIris } = require('../../harness/classification');
const { scratchFolder, streamOf } = require('../support/files');
const { uniform } = require('../support/searches');

const scratch = scratchFolder();
const fault = (message) => ({ code: 'ERR_FILE', message: expect.stringMatching(message) });

const GRID = `train: ./data/my iris.train
test: data/iris.test
p: 1.0 1.5
kappa: -0.9 0.0
lambda: 64 .25 1e-3
epsilon: 1e-8
weight: 1 2
folds: 4
repeats: 3
percentile: 90.0
kernel: RBF
gamma: 0.1 1
degree: 2 3
`;

const MODEL = `Output file for GenSVM (version 0.2.2)
Generated on: Tue Jan 14 12:00:00 2020 (UTC +01:00)

Model:
p = 1.5000000000000000
lambda = 0.0010000000000000
kappa = -0.5000000000000000
epsilon = 1e-06
weight_idx = 2

Data:
filename = ./a=b.train
n = 30
m = 2
K = 3

Output:
+0.1000000000000000 -0.2000000000000000
+1.0000000000000000 +0.0000000000000000
-0.5000000000000000 +2.0000000000000000
`;

describe('a grid file', () => {
  test('gives its files, and the options of gensvmGrid', async () => {
    const axes = { p: [1, 1.5], lambda: [64, 0.25, 0.001], kappa: [-0.9, 0] };
    const rest = { weights: ['unit', 'group'], epsilon: [1e-8], gamma: [0.1, 1], kernel: 'rbf' };
    const expected = {
      train: './data/my iris.train',
      test: 'data/iris.test',
      options: { paramGrid: [{ ...axes, ...rest }], cv: 4, repeats: 3, percentile: 90 },
    };
    expect(await readGridFile(scratch.write('grid', GRID))).toEqual(expected);
    const asOnWindows = `\ufeff# mine\n\n${GRID}`.replaceAll('\n', ' \r\n').replaceAll(': ', ':\t');
    expect(await readGridFile(streamOf(asOnWindows))).toEqual(expected);
  });

  test('has the defaults of the library, and no axis that its kernel ignores', async () => {
    const { test, options } = await readGridFile(streamOf('train: a\nlambda: 1 2\ngamma: 1 2 3'));
    expect({ test, ...options }).toMatchObject({ test: null, cv: 10, repeats: 0, percentile: 95 });
    expect(expandGrid(options.paramGrid)).toEqual(
      [1, 2].map((lambda) => ({ lambda, kernel: 'linear' })),
    );
  });

  test.each([
    ['lamda: 1', /line 2: 'lamda' is an unknown name; did you mean 'lambda'/],
    ['constructor: 1', /line 2: 'constructor' is an unknown name/],
    ['p: 1 3', /line 2: p must be from 1 to 2, but it is 3/],
    ['lambda: 0,1', /line 2: lambda must be a finite number, but it is '0,1'/],
    ['weight: 3', /line 2: weight must be 1 or 2/],
    ['kernel: GAUSS', /line 2: kernel must be 'LINEAR'/],
    ['folds: 5 10', /line 2: folds takes one value/],
    ['p: 1\np: 2', /line 3: p is given a second time/],
    ['kappa:', /line 2: kappa has no value/],
    ['p 1', /line 2: a line must be "name: value/],
  ])('with %j is refused by its line', async (text, message) => {
    await expect(readGridFile(streamOf(`train: a\n${text}`))).rejects.toMatchObject(fault(message));
  });
});

describe('a model file', () => {
  test('predicts the nearest vertex of the simplex', async () => {
    const model = await load(scratch.write('model.txt', MODEL));
    expect(model.params).toMatchObject({ p: 1.5, lambda: 0.001, kappa: -0.5, weights: 'group' });
    expect([model.classes, model.nObjects, model.loss]).toEqual([[1, 2, 3], 30, NaN]);
    // These land on (-0.9, -0.2), (1.1, -0.2) and (-0.4, 1.8).
    const rows = [
      [-1, 0],
      [1, 0],
      [0, 1],
    ];
    expect(model.predict(rows)).toEqual([1, 2, 3]);
    expect(model.project(rows).getRow(2)).toEqual([-0.4, 1.8]);
  });

  test.each(['none', 'standard'])("of a model scaled by '%s' decides as it does", async (scale) => {
    const { x, y } = fishersIris();
    const model = await gensvm(x, y, { lambda: 0.01, weights: 'group', scale });
    await writeModelFile(scratch.at('iris.txt'), model, { filename: 'iris.train' });
    const lines = scratch.read('iris.txt').split('\n');
    expect(lines[1]).toContain('["setosa","versicolor","virginica"]');
    expect(lines.slice(2, 17)).toEqual([
      ...[
        '',
        'Model:',
        'p = 1',
        'lambda = 0.01',
        'kappa = 0',
        'epsilon = 0.000001',
        'weight_idx = 2',
      ],
      ...['', 'Data:', 'filename = iris.train', 'n = 150', 'm = 4', 'K = 3', '', 'Output:'],
    ]);
    const read = await readModelFile(scratch.at('iris.txt'));
    const gap = read.decisionFunction(x).sub(model.decisionFunction(x)).abs().max();
    expect(gap).toBeLessThanOrEqual(scale === 'none' ? 0 : 1e-12);
    expect(read.predict(x).map((k) => model.classes[k - 1])).toEqual(model.predict(x));
  });

  test('is not written for a model that it cannot hold', async () => {
    const { x, y } = fishersIris();
    const records = x.map(([length], i) => ({ length, site: i % 2 ? 'a' : 'b' }));
    const write = async (fit) => writeModelFile(scratch.at('no.txt'), await fit);
    await expect(write(gensvm(x, y, { kernel: 'rbf', lambda: 1 }))).rejects.toThrow(
      /linear models/,
    );
    await expect(write(gensvm(records, y, { lambda: 1 }))).rejects.toThrow(/'site' has levels/);
  });

  test.each([
    ['m = 2', 'm = 3', /V must have 4 rows, but it has 3/],
    ['m = 2', 'm = 1', /line 20: V has more than 2 rows/],
    ['K = 3', 'K = 4', /line 18: a row of V must have 3 values/],
    ['+1.0000000000000000', 'nan', /line 19: an entry of V must be a finite number/],
    ['kappa = -0.5000000000000000\n', '', /line 10: it must be "kappa = …"/],
    ['n = 30', 'rows = 30', /line 13: 'rows' is an unknown name/],
  ])('with %j as %j is refused', async (right, wrong, message) => {
    const damaged = streamOf(MODEL.replace(right, wrong));
    await expect(readModelFile(damaged)).rejects.toMatchObject(fault(message));
  });
});

test.each([
  ['grid', readGridFile, GRID],
  ['model', readModelFile, MODEL],
])('a mutated or cut-off %s file gives a result or ERR_FILE', async (_, read, text) => {
  const next = uniform(11);
  const below = (count) => Math.floor(next() * count);
  const endings = new Set();
  for (let round = 0; round < 400; round++) {
    const bytes = Buffer.from(text).subarray(0, round % 3 ? undefined : below(text.length));
    for (let left = round % 4; left > 0; left--) {
      bytes[below(bytes.length)] = round % 2 ? text.charCodeAt(below(text.length)) : below(256);
    }
    endings.add(
      await read(streamOf(bytes)).then(
        () => 'a result',
        (error) => error.code ?? error,
      ),
    );
  }
  expect([...endings].sort()).toEqual(['ERR_FILE', 'a result']);
});
