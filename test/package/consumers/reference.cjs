// Fits the cases of cases.json, and prints what it finds and what it ran on.
const api = require('gensvm-pcp');
const cases = require('./cases.json');

async function main() {
  const gensvm = [];
  for (const { x, y, testRows, options } of cases.gensvm) {
    const model = await api.gensvm(x, y, { ...options, epsilon: 1e-12 });
    gensvm.push({ loss: model.loss, predictions: model.predict(testRows) });
  }
  const pcp = [];
  for (const { solver, D, options } of cases.pcp) {
    const { L, rank } = await api[solver](D, options);
    pcp.push({ L: L.to1DArray(), rank });
  }
  console.log(JSON.stringify({ node: process.version, info: api.buildInfo(), gensvm, pcp }));
}

main();
