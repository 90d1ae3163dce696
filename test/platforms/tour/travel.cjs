// One end of a journey between platforms. `leave` writes a model and half a search; `arrive` opens
// the model and finishes the search. Both print what they find.
const api = require('gensvm-pcp');
const { classes, longSearch } = require('./work.cjs');

const { x, y } = classes(90);
const [checkpoint, modelFile] = ['travel.jsonl', 'travel.json'];
const errorsOf = ({ summaryStats }) => summaryStats.map(({ relErr }) => relErr);

async function leave() {
  require('node:fs').rmSync(checkpoint, { force: true });
  const model = await api.gensvm(x, y, { kernel: 'rbf', lambda: 1e-3 });
  await api.save(modelFile, model);
  const controller = new AbortController();
  const onProgress = ({ done }) => done >= 40 && controller.abort();
  await longSearch({ checkpoint, cores: 1, signal: controller.signal, onProgress });
  return { positions: model.project(x).to1DArray(), errors: errorsOf(await longSearch()) };
}

async function arrive() {
  let fitsAtStart;
  const onProgress = ({ done }) => (fitsAtStart ??= done);
  const errors = errorsOf(await longSearch({ checkpoint, onProgress }));
  return { positions: (await api.load(modelFile)).project(x).to1DArray(), errors, fitsAtStart };
}

void { leave, arrive }[process.argv[2]]().then((found) => console.log(JSON.stringify(found)));
