const fc = require('fast-check');
const { atOnce, filtered, mapped, sorted } = require('../../dist/base/steps');
const { RGenerator } = require('../../dist/random/generator');

const countSteps = (steps) => [...steps].length;

test('sorting in steps gives the stable order of Array.sort', () => {
  const sizes = fc.oneof(fc.nat(50), fc.integer({ min: 2000, max: 9000 }));
  fc.assert(
    fc.property(sizes, fc.integer({ min: 1, max: 5000 }), (length, distinct) => {
      const random = new RGenerator(length);
      const keys = Array.from({ length }, () => random.index(distinct));
      const byKey = (a, b) => keys[a] - keys[b];
      const rows = [...keys.keys()];
      expect(atOnce(sorted(rows, byKey)).join()).toBe(rows.toSorted(byKey).join());
    }),
    { seed: 1, numRuns: 30 },
  );
});

test('a long list is mapped, filtered and sorted with many chances to pause', () => {
  const items = Array.from({ length: 10_000 }, (_, i) => (i * 7919) % 10_007);
  const isOdd = (item) => item % 2;
  expect(atOnce(mapped(items, isOdd))).toEqual(items.map(isOdd));
  expect(atOnce(filtered(items, isOdd))).toEqual(items.filter(isOdd));
  for (const steps of [
    mapped(items, isOdd),
    filtered(items, isOdd),
    sorted(items, (a, b) => a - b),
  ])
    expect(countSteps(steps)).toBeGreaterThan(100);
});
