const { execFile } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { promisify } = require('node:util');
const { COMMAND } = require('../../harness/cluster');
const { describeWithRedis, M, TestCluster } = require('./support');

const NO_URL = { GENSVM_PCP_REDIS_URL: '', REDIS_URL: '' };

const run = (args, env) =>
  promisify(execFile)(process.execPath, [COMMAND, ...args], {
    env: { ...process.env, ...NO_URL, ...env },
  });

test.each([
  [['worker'], /there is no Redis URL/],
  [['grid', 'data.csv', '--redis'], /there is no Redis URL/],
  [['grid', 'data.csv', '--queue', 'lab'], /--queue needs --redis/],
  [
    ['info', '--redis=redis://:secret@localhost'],
    /unknown option '--redis=redis:\/\/\*\*\*@localhost/,
  ],
])('%j is bad usage', async (args, message) => {
  await expect(run(args)).rejects.toMatchObject({
    code: 2,
    stderr: expect.stringMatching(message),
  });
});

describeWithRedis('--redis', () => {
  let cluster, env, worker, file;

  beforeAll(async () => {
    cluster = await new TestCluster().open();
    env = { GENSVM_PCP_REDIS_URL: cluster.url };
    worker = await cluster
      .command(['worker', '--queue', 'lab', '--cores', '1'], env)
      .prints(/is ready/);
    file = path.join(cluster.folder, 'data.csv');
    const rows = M.to2DArray().map((row, i) => [...row.slice(0, 3), i % 2].join());
    fs.writeFileSync(file, ['a,b,c,d', ...rows].join('\n'));
  });
  afterAll(() => cluster.close());

  const jobsSoFar = async () => Number(await cluster.redis.get('bull:lab:id'));
  const withoutTimes = ({ stdout }) =>
    JSON.parse(stdout, (key, value) => (key.endsWith('Time') ? undefined : value));

  test.each(['grid', 'pcp-search'])(
    '%s gives the local result, and never the password',
    async (name) => {
      const before = await jobsSoFar();
      const local = await run([name, file, '--json'], env);
      expect(await jobsSoFar()).toBe(before);

      const url = name === 'grid' ? [cluster.url] : [];
      const remote = await run([name, file, '--json', '--queue', 'lab', '--redis', ...url], env);
      expect(await jobsSoFar()).toBeGreaterThan(before);
      expect(withoutTimes(remote)).toEqual(withoutTimes(local));
      expect(remote.stdout + remote.stderr + worker.output).not.toContain(cluster.password);
    },
  );
});
