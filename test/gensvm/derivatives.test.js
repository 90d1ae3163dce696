const { expandGrid } = require('gensvm-pcp');
const { Matrix } = require('ml-matrix');
const { readFeatures } = require('../../dist/input/features');
const { loadAddon } = require('../../dist/native/load');
const { clouds, randomSource } = require('../../harness/classification');
const { dot, lossByDefinition, relativeError, toSparse, vertices } = require('./support');

const STEP = 1e-6;
const COLUMNS = 10;
const norm = (values) => Math.sqrt(dot(values, values));

/** The solver holds each class's score less the last one's. This is the V that gives them. */
function toV(contrasts, classes) {
  const u = new Matrix(vertices(classes).slice(0, -1));
  return Matrix.from1DArray(COLUMNS + 1, classes - 1, contrasts)
    .mmul(u)
    .mul(2)
    .to2DArray();
}

test.each(
  expandGrid({ p: [1, 1.3, 1.5, 2], kappa: [-0.5, 2], classes: [2, 5], sparse: [false, true] }),
)('finite differences confirm the derivatives for %j', ({ p, kappa, classes, sparse }) => {
  const { uniform, normal } = randomSource(3);
  const { x: full, y } = clouds({ rows: 83, columns: COLUMNS, classes });
  const x = full.map((row) => row.map((value) => (uniform() < 0.3 ? 0 : value)));
  const params = { p, kappa, lambda: 0.01, sampleWeights: y.map(() => 0.5 + uniform()) };
  const design = x.map((row) => [1, ...row]);
  const draw = () => Array.from({ length: (COLUMNS + 1) * (classes - 1) }, () => normal() / 3);
  const [point, direction] = [draw(), draw()];
  const asMatrix = (data) => ({
    rows: COLUMNS + 1,
    columns: classes - 1,
    data: Float64Array.from(data),
  });
  const probe = (at) =>
    loadAddon().gensvmProbe({
      ...params,
      x: readFeatures(sparse ? toSparse(design) : design, 'x'),
      labels: Int32Array.from(y),
      classes,
      sampleWeights: Float64Array.from(params.sampleWeights, (weight) => weight / y.length),
      point: asMatrix(at),
      direction: asMatrix(direction),
      ...{ weights: 'unit', epsilon: 1, maxIter: 1 },
      ...{ solver: 'newton', scale: 'none', kernelEigenCutoff: 0 },
    });
  const loss = (at) => lossByDefinition(toV(at, classes), x, y, params);
  const moved = (along, step) => point.map((value, i) => value + step * along[i]);
  const errorOf = ({ data }, expected) =>
    norm(expected.map((e, i) => e - data[i])) / norm(expected);

  const here = probe(point);
  expect(relativeError(here.loss, loss(point))).toBeLessThan(1e-13);

  const slopes = point.map((_, axis) => {
    const unit = point.map((_, i) => Number(i === axis));
    return (loss(moved(unit, STEP)) - loss(moved(unit, -STEP))) / (2 * STEP);
  });
  expect(errorOf(here.gradient, slopes)).toBeLessThan(1e-7);

  const [ahead, behind] = [STEP, -STEP].map((step) => probe(moved(direction, step)).gradient.data);
  const bends = point.map((_, i) => (ahead[i] - behind[i]) / (2 * STEP));
  expect(errorOf(here.hessianTimesDirection, bends)).toBeLessThan(1e-6);
  expect(errorOf(here.recoveredDirection, direction)).toBeLessThan(1e-10);
});
