const path = require('node:path');
const vm = require('node:vm');
const { buildSync } = require('esbuild');
const { recordsOf } = require('../classify/support');

/** The predictor as a browser gets it. It sets the global `predictor`. */
function bundle() {
  const entryPoints = [path.join(__dirname, '../../dist/predict/index.js')];
  const options = {
    entryPoints,
    bundle: true,
    minify: true,
    write: false,
    globalName: 'predictor',
  };
  return buildSync({ ...options, platform: 'browser' }).outputFiles[0].text;
}

/** Takes and gives JSON, so that it can run anywhere. */
const ANSWER = `(saved, json) => {
  const [model, rows, quietly] = [predictor.loadPredictor(saved), JSON.parse(json), { onDoubt() {} }];
  const probabilities = model.hasProbabilities ? model.predictProba(rows, quietly) : null;
  return JSON.stringify({ labels: model.predict(rows, quietly), probabilities });
}`;

/** With none of Node's globals, and no `eval`. */
function answererInBareContext() {
  const context = vm.createContext({}, { codeGeneration: { strings: false, wasm: false } });
  return vm.runInContext(`${bundle()}; ${ANSWER}`, context);
}

/** Records with a column of every kind, in three classes. */
const everyKind = (count, seed) =>
  recordsOf(
    count,
    (i, random) => {
      const k = i % 3;
      const x = {
        amount: i % 13 === 5 ? null : Math.exp(k + random.normal()),
        plan: ['basic', 'plus', 'max'][(k + Number(random.uniform() < 0.3)) % 3],
        paid: random.uniform() < 0.3 + k / 5,
        embedding: [0, 1, 2, 3].map((j) => Number(j === k) + random.normal()),
        seen: new Date(
          Date.UTC(2024, random.index(12), 1 + random.index(28), 6 * k + random.index(9)),
        ).toISOString(),
        remark: `${['very late', '很好吃', 'trop cher'][(k + Number(random.uniform() < 0.2)) % 3]} item ${random.index(4)}`,
      };
      return { x, y: `class ${k}` };
    },
    seed,
  );

const ENCODINGS = { text: ['remark'], calendar: ['seen'] };

module.exports = { ANSWER, answererInBareContext, bundle, ENCODINGS, everyKind };
