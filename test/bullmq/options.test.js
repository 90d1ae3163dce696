const { once } = require('node:events');
const tls = require('node:tls');
const { inspect } = require('node:util');
const { vanillaSearch } = require('gensvm-pcp');
const { bullmqExecutor, startWorker } = require('gensvm-pcp/bullmq');
const { Redis } = require('ioredis');
const { Cluster, freePort } = require('../../harness/cluster');
const { describeWithRedis, M, searches, until } = require('./support');

const SECRET = 'not-to-be-seen';
const everythingIn = (value) => inspect(value, { depth: null, showHidden: true });

function errorOf(call) {
  try {
    call();
  } catch (error) {
    return error;
  }
  throw new Error('It did not throw');
}

describe.each([bullmqExecutor, startWorker])('%p', (make) => {
  test.each([
    [undefined, /connection is required/],
    [`redis://:${SECRET}@localhost`, /options must be an object/],
    [{ connection: 6379 }, /connection must be a Redis URL/],
    [{ connection: `http://:${SECRET}@localhost` }, /must look like redis:/],
    [{ connection: `redis://:${SECRET}#1@localhost` }, /percent-encoded/],
    [{ connection: `redis://:${SECRET}%@localhost` }, /percent-encoded/],
    [{ connection: { keyPrefix: 'a' } }, /keyPrefix/],
    [{ connection: `redis://:${SECRET}@localhost?keyPrefix=a` }, /keyPrefix/],
    [{ connection: `redis://:${SECRET}@localhost:6379/lab` }, /db is a number .*set queue/],
    [{ connection: { url: 'redis://localhost/2lab' } }, /db is a number/],
    [{ connection: 'redis://localhost/-1' }, /db is a number/],
    [{ connection: 'redis://localhost?db=lab' }, /db must be a whole number/],
    [{ connection: { db: 'lab' } }, /db must be a whole number/],
    [{ connection: { db: 1.5 } }, /db must be a whole number/],
    [{ connection: { port: 'redis' } }, /port must be a whole number/],
    [{ connection: {}, queue: 'a:b' }, /queue must be a name with no colon/],
    [{ conection: {} }, /did you mean 'connection'/],
  ])('rejects %j', (options, message) => {
    const error = errorOf(() => make(options));
    expect(error).toMatchObject({
      code: 'ERR_INVALID_OPTION',
      message: expect.stringMatching(message),
    });
    expect(everythingIn(error)).not.toContain(SECRET);
  });
});

describe('with nothing listening', () => {
  let port, executor;
  beforeAll(async () => {
    port = await freePort();
    executor = bullmqExecutor({ connection: `redis://:${SECRET}@127.0.0.1:${port}`, timeout: 0.5 });
  });

  test('a search fails with the address and without the password', async () => {
    const error = await searches.gensvmGrid({ executor }).catch((thrown) => thrown);
    expect(error.code).toBe('ERR_EXECUTOR');
    expect(error.message).toMatch(
      `127.0.0.1:${port} could not be reached for 0.5 s: connect ECONNREFUSED`,
    );
    expect(everythingIn([error, executor])).not.toContain(SECRET);
  });

  test('an abort does not wait for the connection', async () => {
    const result = await searches.gensvmGrid({ executor, signal: AbortSignal.timeout(100) });
    expect(result.status).toBe('aborted');
  });

  test("a user's own PCP function is an error", async () => {
    await expect(
      vanillaSearch(M, (D) => ({ L: D, S: D }), { r: 1 }, { executor }),
    ).rejects.toMatchObject({
      code: 'ERR_INVALID_OPTION',
      message: expect.stringMatching(/your own PCP function cannot run on workers/),
    });
  });
});

test.each([
  [(port) => `rediss://localhost:${port}?family=4`, 'localhost'],
  [(port) => ({ host: 'localhost', port, family: 4, tls: {} }), 'localhost'],
  [(port) => ({ url: `rediss://127.0.0.1:${port}`, tls: { servername: 'a.test' } }), 'a.test'],
])('the TLS handshake of %s names the server %s', async (connectionTo, expected) => {
  const names = [];
  const SNICallback = (name, done) => done(new Error(`no certificate for ${names.push(name)}`));
  const server = tls.createServer({ SNICallback }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const worker = startWorker({ connection: connectionTo(server.address().port) });
  await until(() => names.length > 0).finally(() => worker.close().then(() => server.close()));
  expect(names[0]).toBe(expected);
});

describeWithRedis('with a Redis', () => {
  let cluster;
  beforeAll(() => (cluster = new Cluster()).startRedis());
  afterAll(() => cluster.close());

  test('a database that the server lacks is an error, and database 0 does not stand in', async () => {
    const connection = `${cluster.url}/99`;
    const refusal = { code: 'ERR_EXECUTOR', message: expect.stringMatching(/out of range/) };
    const executor = bullmqExecutor({ connection });
    await expect(searches.gensvmGrid({ executor })).rejects.toMatchObject(refusal);
    const worker = startWorker({ connection });
    await expect(worker.ready()).rejects.toMatchObject(refusal);
    await expect(worker.ready()).rejects.toMatchObject(refusal);
    await worker.close();
    const redis = new Redis(cluster.url);
    expect(await redis.keys('*').finally(() => redis.disconnect())).toEqual([]);
  });

  test('a wrong password fails a search and a worker, and is never shown', async () => {
    const connection = `redis://:${SECRET}@127.0.0.1:${cluster.port}`;
    const error = await searches
      .gensvmGrid({ executor: bullmqExecutor({ connection }) })
      .catch((thrown) => thrown);
    expect(error).toMatchObject({
      code: 'ERR_EXECUTOR',
      message: expect.stringMatching(/WRONGPASS/),
    });
    const worker = cluster.command(['worker', '--redis', connection]);
    expect(await worker.ended).toBe(1);
    expect(worker.output).toMatch(/WRONGPASS/);
    expect(everythingIn(error) + worker.output).not.toContain(SECRET);
  });
});
