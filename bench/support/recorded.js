const { pathToFileURL } = require('node:url');
const { readShared, sharedPath } = require('../../harness/shared');

/**
 * @typedef {{ name: string, seconds: number, yardstick: number, originalBest: number }} Recorded
 */

/**
 * One family's workloads, or those of them that the command line names.
 * @template {Recorded} Workload
 * @param {'gensvm' | 'pcp'} family
 * @returns {Workload[]}
 */
function workloads(family) {
  const names = process.argv.slice(2).filter((word) => !word.startsWith('-'));
  /** @type {Workload[]} */
  const all = readShared('reference/timings.json')[family];
  return all.filter(({ name }) => names.length === 0 || names.includes(name));
}

/**
 * Times the yardstick, and returns what scales an original's recorded time to this machine.
 * @returns {Promise<(workload: Recorded) => number>}
 */
async function scaleToThisMachine() {
  /** @type {{ yardstickSeconds: () => number }} */
  const tool = await import(pathToFileURL(sharedPath('tools/yardstick.mjs')).href);
  // A slow moment would flatter every speed-up.
  const here = Math.min(tool.yardstickSeconds(), tool.yardstickSeconds(), tool.yardstickSeconds());
  console.log(`The yardstick takes ${here.toFixed(4)} s here.`);
  return ({ seconds, yardstick }) => (seconds * here) / yardstick;
}

module.exports = { scaleToThisMachine, workloads };
