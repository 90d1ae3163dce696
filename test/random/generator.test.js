const { RGenerator } = require('../../dist/random/generator');
const { normalQuantile } = require('../../dist/random/normal-quantile');
const { describeWithShared, readShared } = require('../support/needs');

test('the seed 1 starts as it does in R', () => {
  expect(new RGenerator(1).uniform()).toBeCloseTo(0.2655086631421, 12);
  expect(new RGenerator(1).normal()).toBeCloseTo(-0.626453810742332, 12);
  expect(Array.from(new RGenerator(1).sample(9, 4))).toEqual([8, 3, 6, 0]);
});

test.each([1, 2, 65536, 65537])('a sample of all %i items is a permutation', (size) => {
  const sorted = new RGenerator(size).sample(size, size).sort();
  expect(sorted.every((item, index) => item === index)).toBe(true);
});

test.each([
  [0.975, 1.959963984540054],
  [0.75, 0.674489750196082],
  [1e-12, -7.034483825301132],
])('the normal quantile of %d is %d', (probability, quantile) => {
  expect(normalQuantile(probability)).toBeCloseTo(quantile, 12);
});

describeWithShared("R's streams", () => {
  test('are ours', () => {
    for (const { seed, uniform, normal, ...samples } of readShared('reference/random.json')
      .streams) {
      const [uniforms, normals] = [new RGenerator(seed), new RGenerator(seed)];
      for (const value of uniform) expect(uniforms.uniform()).toBeCloseTo(value, 12);
      for (const value of normal) expect(normals.normal()).toBeCloseTo(value, 12);
      for (const [name, drawn] of Object.entries(samples)) {
        const [count, size] = name.match(/\d+/g).map(Number);
        expect(Array.from(new RGenerator(seed).sample(size, count), (i) => i + 1)).toEqual(drawn);
      }
    }
  });
});
