// The addon must be safe whatever JavaScript hands it, so this goes around the checks of lib/.
const { inChild, linux } = require('../support/child');
const { describeWith } = require('../support/needs');

/** Records the calls that real work makes, and replays each with every value changed in turn. */
async function replayChanged({ clouds, gensvm, gensvmGrid, lowRank, sleep, ...pcp }) {
  const addon = require('./dist/native/load').loadAddon();
  const real = { ...addon };
  const calls = new Map();
  const groups = new Set();
  const originOf = new Map();
  let label;
  for (const name of Object.keys(real).filter((key) => /^(gensvm|pcp)/.test(key))) {
    addon[name] = (...args) => {
      if (!calls.has(label + name)) calls.set(label + name, { name, args });
      const value = real[name](...args);
      originOf.set(value, calls.get(label + name));
      return value;
    };
  }
  addon.createGroup = (options) => [...groups.add(real.createGroup(options))].at(-1);
  addon.release = () => {};

  const { x, y } = clouds(9, 2, 3);
  const sparse = { rows: 9, columns: 2, values: x.flat() };
  sparse.columnIndices = sparse.values.map((_, at) => at % 2);
  sparse.rowStarts = Array.from({ length: 10 }, (_, i) => 2 * i);
  for (const [form, rows] of Object.entries({ dense: x, sparse })) {
    for (const kernel of ['linear', 'rbf']) {
      label = form + kernel;
      const sampleWeights = y.map(() => 1);
      const model = await gensvm(rows, y, { kernel, lambda: 0.1, sampleWeights, scale: 'maxabs' });
      model.predict(rows);
      await model.predictAsync(rows);
      label += 'warm';
      await model.refit(rows, y);
      label += 'plain';
      void (await model.refit(rows, y, { kernelEigenCutoff: 0 })).V;
      await gensvmGrid(rows, y, { paramGrid: { kernel, lambda: 0.1 }, cv: 2, refit: false });
    }
  }
  const D = lowRank(7, 4);
  const own = (matrix) => ({ L: matrix, S: matrix });
  for (const [solver, grid] of [
    ['rootPcp', { mu: 1 }],
    ['rootPcpNoncvx', { r: 2 }],
    ['rrmc', { r: 2 }],
    [() => own(D), { any: 1 }],
  ]) {
    label = String(solver);
    await pcp.vanillaSearch(D, solver, grid, { constants: { lod: [0.1, 0.2, 0.1, 0.1] } });
  }
  await pcp.vanillaSearch(D, 'rrmc', { r: 1 }, { scaleFunc: 'rms' });
  await pcp.rootPcp(D);
  pcp.matrixRank(D);
  addon.pcpProject({ matrix: { rows: 7, columns: 4, data: Float64Array.from(D.flat()) }, rank: 2 });
  const point = { rows: 2, columns: 2, data: Float64Array.of(0.1, 0.2, 0.3, 0.4) };
  const [[dataset], [, , params]] = ['OpenDataset', 'Fit'].map(
    (name) => calls.get(`denselineargensvm${name}`).args,
  );
  addon.gensvmProbe({ ...dataset, ...params, point, direction: point });

  const isPlain = (value) => Array.isArray(value) || value?.constructor === Object;
  const oddities = [undefined, 'x', {}, [], [...originOf.keys()][0], new Uint8Array(64)];
  function* changes(value) {
    yield* oddities;
    if (typeof value === 'number') {
      yield* [0, -1, 0.5, value - 1, value + 1, 50, 2 ** 31 - 1, 2 ** 32 + 1, NaN, Infinity];
    } else if (typeof value === 'boolean') {
      yield !value;
    } else if (ArrayBuffer.isView(value) && value.length > 0) {
      yield* [value.slice(1), value.slice(0, 1), value.slice(0, 0), value.toReversed()];
      yield value.constructor.from([...value, ...value]);
      for (const entry of [0, -1, 3, 9, 28, 2 ** 31 - 1, NaN, 1e308]) {
        yield* [value.with(-1, entry), value.with(0, entry), value.slice().fill(entry)];
      }
    } else if (isPlain(value)) {
      if ('data' in value) {
        const { rows, columns } = value;
        const shapes = [
          [columns, rows],
          [rows + 1, columns],
          [rows, columns + 1],
          [1, 1],
          [0, 3],
          [3, 0],
        ];
        for (const [n, p] of shapes)
          yield { rows: n, columns: p, data: new Float64Array(n * p).fill(1) };
      }
      for (const key of Object.keys(value)) {
        for (const changed of changes(value[key])) {
          yield Object.assign(Array.isArray(value) ? [] : {}, value, { [key]: changed });
        }
      }
    }
  }

  const outcomes = {};
  const count = (outcome) => (outcomes[outcome] = (outcomes[outcome] ?? 0) + 1);
  /** A handle that was opened from changed values goes on to the calls that used the true one. */
  async function attempt(call, args) {
    const group = real.createGroup({ cores: 1, machineCores: 2 });
    const timer = setTimeout(() => real.stopGroup(group), 50);
    try {
      const value = await real[call.name](...args.map((arg) => (groups.has(arg) ? group : arg)));
      count('accepted');
      for (const user of calls.values()) {
        const at = user.args.findIndex((arg) => originOf.get(arg) === call);
        if (at >= 0) await attempt(user, user.args.with(at, value));
      }
    } catch (error) {
      count(error.code ?? `${call.name}: ${error.message}`);
    }
    clearTimeout(timer);
  }
  // A stopped job does not keep the process alive.
  const alive = setInterval(() => {}, 1000);
  for (const call of calls.values()) {
    for (const [at, arg] of call.args.entries()) {
      for (const changed of changes(arg)) await attempt(call, call.args.with(at, changed));
    }
    await sleep(0);
  }
  clearInterval(alive);
  const reached = new Set([...calls.values()].map(({ name }) => name));
  const missed = Object.keys(real).filter((key) => /^(gensvm|pcp)/.test(key) && !reached.has(key));
  return { outcomes, missed };
}

describeWith(linux)('the native entry points', () => {
  test('survive any change to any value that they are given', async () => {
    const { outcomes, missed } = await inChild(replayChanged, null, { ulimit: '-v 4000000' });
    const { accepted, ERR_INVALID_DATA, ERR_LIMIT, ERR_NUMERIC, ERR_STOPPED, ...others } = outcomes;
    expect({ missed, others }).toEqual({ missed: [], others: {} });
    expect(Math.min(accepted, ERR_INVALID_DATA)).toBeGreaterThan(1000);
  });

  test('give ERR_LIMIT when an allocation fails, and work afterwards', async () => {
    const allocateTooMuch = async ({ clouds, gensvm }) => {
      const resources = require('./dist/machine/resources');
      resources.memoryLimit = resources.memoryCeiling = () => Infinity;
      const { x, y } = clouds(25_000, 2, 3);
      const error = await gensvm(x, y, { kernel: 'sigmoid' }).catch((thrown) => thrown);
      return [error.name, error.code, error.message, (await gensvm(x, y)).converged];
    };
    expect(await inChild(allocateTooMuch, null, { ulimit: '-v 3000000' })).toEqual([
      'GensvmPcpError',
      'ERR_LIMIT',
      expect.stringMatching(/not enough memory/),
      true,
    ]);
  });
});
