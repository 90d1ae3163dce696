const { designFor } = require('../../dist/classify/assess/design');
const { wilson } = require('../../dist/classify/assess/interval');
const { EFFORTS } = require('../../dist/classify/effort');
const { atMost } = require('../../dist/classify/problem');
const { climb } = require('../../dist/classify/search/climb');
const { readLabels } = require('../../dist/input/labels');

describe('the search past an edge', () => {
  const axis = (name) => ({ name, from: -2, to: 2, step: 2, bounds: [-20, 20] });
  async function climbTo(peak, extensions, height = (distance) => -distance) {
    const tried = [];
    const scoreOf = ({ gamma, lambda }) =>
      height(Math.hypot(Math.log2(gamma) - peak[0], Math.log2(lambda) - peak[1]));
    const { best, onEdge } = await climb(
      [{}],
      [axis('gamma'), axis('lambda')],
      extensions,
      (grid) => {
        tried.push(...grid.map((setting) => JSON.stringify(setting)));
        const [bestParams] = grid.toSorted((a, b) => scoreOf(b) - scoreOf(a));
        return { bestParams, bestScore: scoreOf(bestParams) };
      },
    );
    expect(new Set(tried).size).toBe(tried.length);
    return {
      at: [best.bestParams.gamma, best.bestParams.lambda].map(Math.log2),
      onEdge,
      tried: tried.length,
    };
  }

  test('stays within a grid that holds the peak', async () => {
    expect(await climbTo([0, 0], 9)).toEqual({ at: [0, 0], onEdge: [], tried: 9 });
  });

  test('reaches a peak outside it', async () => {
    expect(await climbTo([8, -6], 9)).toMatchObject({ at: [8, -6], onEdge: [] });
  });

  test('says where it had to stop', async () => {
    expect(await climbTo([0, 16], 2)).toMatchObject({ at: [0, 6], onEdge: ['lambda'] });
  });

  test('does not follow a plateau', async () => {
    expect(await climbTo([0, 0], 9, () => 1)).toEqual({ at: [-2, -2], onEdge: [], tried: 14 });
  });
});

describe('the rows that are tested', () => {
  function problemOf(rows, groupSize, classAt = (row) => row % 3) {
    const values = Float64Array.from({ length: rows }, (_, row) => row);
    return {
      x: { rows, columns: [{ name: 'row', type: 'number', values }] },
      y: readLabels(Array.from(values, classAt), 'y'),
      groups: groupSize
        ? readLabels(
            values.map((row) => Math.floor(row / groupSize)),
            'groups',
          )
        : null,
    };
  }

  test.each([
    [30, 0, 'nested', 30],
    [2000, 7, 'nested', 2000],
    [9000, 1000, 'nested', 9000],
    [3000, 0, 'holdOut', 1500],
    [20_000, 10, 'holdOut', 4000],
  ])(
    'of %i, in groups of %i, are apart from those that are learnt',
    (rows, size, method, count) => {
      const design = designFor(problemOf(rows, size), EFFORTS.normal, 0);
      const unitsIn = (some) => new Set(Array.from(some, (row) => Math.floor(row / (size || 1))));
      const overlap = (a, b) => [...a].filter((unit) => b.has(unit));
      const tested = design.splits.flatMap(({ test }) => [...test]);
      expect([design.method, new Set(tested).size]).toEqual([method, tested.length]);
      expect(tested.length / count).toBeCloseTo(1, 1);
      for (const { train, test } of design.splits) {
        expect(overlap(unitsIn(train), unitsIn(test))).toEqual([]);
        expect(train.length).toBeGreaterThanOrEqual(0.75 * rows);
      }
      const chosenOn = method === 'holdOut' ? design.choice.x.columns[0].values : [];
      expect(overlap(unitsIn(chosenOn), unitsIn(tested))).toEqual([]);
    },
  );

  test('every row of a rare class is tested, however large the table', () => {
    const problem = problemOf(20_000, 0, (row) => Number(row < 30));
    const { splits } = designFor(problem, EFFORTS.normal, 0);
    expect(splits.map(({ test }) => test.filter((row) => row < 30).length)).toEqual([
      6, 6, 6, 6, 6,
    ]);
  });

  test('a sample keeps a rare class', () => {
    const { y } = atMost(
      problemOf(5000, 0, (row) => Number(row < 6)),
      100,
      0,
    );
    expect(y.codes.filter((code) => code === 1)).toHaveLength(6);
  });
});

// The roots of (share - p)² = 1.96² p (1 - p) / count.
test.each([
  [81, 263, [0.2553, 0.3662]],
  [0, 20, [0, 0.1611]],
  [1, 29, [0.0061, 0.1718]],
])("Wilson's interval of %i in %i", (hits, count, expected) => {
  expect(wilson(hits / count, count)).toEqual(expected.map((end) => expect.closeTo(end, 4)));
});
