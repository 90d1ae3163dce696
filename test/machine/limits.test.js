const { gensvm, gensvmGrid, randomSearchCv, rootPcp, vanillaSearch } = require('gensvm-pcp');
const { cpuQuota, memoryQuota } = require('../../dist/machine/cgroup');
const { inChild, linux } = require('../support/child');
const { describeWith, nativeBackend } = require('../support/needs');
const { clouds, lowRank } = require('../support/searches');

const axis = (length) => Array.from({ length }, (_, i) => 1 + i / length);
const { x, y } = clouds(30, 2, 3);
const D = lowRank(12, 5);
const untouchable = (rows, columns) => ({
  rows,
  columns,
  get() {
    throw new Error('an entry was read');
  },
});

test.each([
  [
    'settings',
    () => gensvmGrid(x, y, { paramGrid: { p: axis(1001), lambda: axis(1000) } }),
    /at most 1,000,000, but it is 1,001,000; use fewer/,
  ],
  [
    'settings to draw from',
    () => randomSearchCv(D, 'rootPcp', { mu: axis(1e6), lambda: axis(1e6) }, { nEvals: 1 }),
    /but it is 1,000,000,000,000; use fewer/,
  ],
  [
    'fits',
    () => vanillaSearch(D, 'rootPcp', { mu: axis(10) }, { runs: 1e9 }),
    /at most 5,000,000, but it is 10,000,000,000; use fewer/,
  ],
  ['entries', () => rootPcp(untouchable(1e6, 1e6)), /at most 2,000,000,000, .*; use a sample/],
  ['rows', () => gensvm(untouchable(2e8, 1), y), /at most 100,000,000, .*; use a sample/],
  [
    'classes',
    () => gensvm(...Object.values(clouds(4004, 1, 1001))),
    /at most 1,000, but it is 1,001; merge/,
  ],
  [
    'kernel rows',
    () =>
      gensvm(...Object.values(clouds(200_000, 1, 2)), { kernel: 'rbf', kernelEigenCutoff: 1e-8 }),
    /200,000 rows would need about [\d,.]+ GB of memory, .*kernel: 'linear'/,
  ],
  [
    'kept matrices',
    () => vanillaSearch(lowRank(2000, 200), 'rootPcp', { mu: axis(1000) }, { runs: 1000 }),
    /GB of memory, .*conserveMemory/,
  ],
])('too many %s are refused with the figure and the way out', async (_, call, message) => {
  const refusal = { code: 'ERR_LIMIT', message: expect.stringMatching(message) };
  await expect(call()).rejects.toMatchObject(refusal);
});

describe('control groups', () => {
  const system = (files) => (path) => files[path] ?? '';
  const quotas = (files) => [cpuQuota(system(files)), memoryQuota(system(files))];
  const version2 = '30 23 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw\n';

  test('version 2, as a container sees it', () => {
    const files = {
      '/proc/self/cgroup': '0::/\n',
      '/proc/self/mountinfo': version2,
      '/sys/fs/cgroup/cpu.max': '150000 100000\n',
      '/sys/fs/cgroup/memory.max': '536870912\n',
      '/sys/fs/cgroup/memory.high': 'max\n',
    };
    expect(quotas(files)).toEqual([1.5, 536870912]);
  });

  test('the tightest limit counts, also on a group further up', () => {
    const files = {
      '/proc/self/cgroup': '0::/jobs/job:7/step\n',
      '/proc/self/mountinfo': version2,
      '/sys/fs/cgroup/jobs/cpu.max': '800000 100000\n',
      '/sys/fs/cgroup/jobs/job:7/cpu.max': '100000 50000\n',
      '/sys/fs/cgroup/jobs/job:7/step/cpu.max': 'max 100000\n',
      '/sys/fs/cgroup/jobs/memory.high': '1000\n',
      '/sys/fs/cgroup/jobs/job:7/step/memory.max': '2000\n',
    };
    expect(quotas(files)).toEqual([2, 1000]);
  });

  test("version 1, where the mount's top is the container's group", () => {
    const files = {
      '/proc/self/cgroup': '5:cpuset:/other\n4:cpu,cpuacct:/docker/a\n3:memory:/docker/a\n0::/\n',
      '/proc/self/mountinfo':
        '1 0 0:1 /docker/a /my\\040groups/cpu,cpuacct ro - cgroup cgroup rw,cpu,cpuacct\n' +
        '2 0 0:2 /docker/a /my\\040groups/memory ro master:9 - cgroup cgroup rw,memory\n',
      '/my groups/cpu,cpuacct/cpu.cfs_quota_us': '50000\n',
      '/my groups/cpu,cpuacct/cpu.cfs_period_us': '100000\n',
      '/my groups/memory/memory.limit_in_bytes': '268435456\n',
    };
    expect(quotas(files)).toEqual([0.5, 268435456]);
    const unlimited = { ...files, '/my groups/cpu,cpuacct/cpu.cfs_quota_us': '-1\n' };
    expect(cpuQuota(system(unlimited))).toBe(Infinity);
  });

  test('a system without them has no limit', () => {
    expect(quotas({})).toEqual([Infinity, Infinity]);
  });

  test('the default cores and the memory limit follow them', async () => {
    const found = await inChild(async ({ clouds, gensvm, gridSearchCv, lowRank, sleep }) => {
      Object.assign(require('./dist/machine/cgroup'), {
        cpuQuota: () => 1.5,
        memoryQuota: () => 1e9,
      });
      let [pending, mostPending] = [0, 0];
      const own = async (matrix) => {
        mostPending = Math.max(mostPending, ++pending);
        await sleep(2);
        pending--;
        return { L: matrix.clone().fill(1), S: matrix.clone().fill(0) };
      };
      await gridSearchCv(lowRank(12, 5), own, { any: 1 }, { runs: 6 });
      const { x, y } = clouds(6000, 2, 2);
      const { message } = await gensvm(x, y, { kernel: 'sigmoid' }).catch((error) => error);
      return { mostPending, message };
    });
    expect(found).toEqual({ mostPending: 1, message: expect.stringMatching(/limit is 800 MB/) });
  });
});

test.each([
  ['gensvmGrid', { maxIter: 1 }, 'lambda', { cv: 10 }],
  ['vanillaSearch', { maxIter: 1 }, 'mu', { runs: 10, conserveMemory: true }],
])("the largest %s that is accepted fits in JavaScript's heap", async (...call) => {
  const shrinkUntilAccepted = async ({ searches }, [name, fixed, varied, options]) => {
    const endings = new Set();
    for (let settings = 10_000; !endings.has('complete'); settings = Math.floor(settings * 0.9)) {
      const grid = { ...fixed, [varied]: Array.from({ length: settings }, (_, i) => 1 + i) };
      const ending = await searches[name](options, { grid }).catch((error) => error);
      endings.add(ending.status ?? `${ending.code} ${/max-old-space-size/.test(ending.message)}`);
    }
    return [...endings];
  };
  const flags = ['--max-old-space-size=32'];
  expect(await inChild(shrinkUntilAccepted, call, { flags })).toEqual([
    'ERR_LIMIT true',
    'complete',
  ]);
});

describeWith(linux, nativeBackend('way to start in so few addresses'))('under ulimit -v', () => {
  // OpenBLAS would spin for ever wherever one of its buffers just fails to fit.
  test('a search ends with a result or an error, however tight the limit', async () => {
    const search = ({ searches }) =>
      Promise.all([1, 2, 3].map(() => searches.vanillaSearch({ cores: 8 }, { scale: 100 }))).then(
        () => 'complete',
        ({ code }) => code,
      );
    const endings = new Set();
    for (let megabytes = 1200; megabytes <= 2400; megabytes += 200) {
      endings.add(await inChild(search, null, { ulimit: `-v ${1024 * megabytes}` }));
    }
    expect(['complete', 'ERR_LIMIT', 'ERR_NATIVE_LOAD']).toEqual(
      expect.arrayContaining([...endings]),
    );
    expect(endings).toContain('complete');
  });
});
