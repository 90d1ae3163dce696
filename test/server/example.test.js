const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { gensvmGrid } = require('gensvm-pcp');
const { clouds } = require('../support/searches');

const small = { ...clouds(60, 4, 3), paramGrid: 'small', seed: 2 };
const p = Array.from({ length: 5000 }, (_, i) => 1 + i / 5000);
const endless = { ...clouds(600, 20, 8), paramGrid: { p, lambda: 0.01 }, cv: 10 };
let server, url;

beforeAll(async () => {
  const env = { ...process.env, PORT: '0' };
  server = spawn(process.execPath, [require.resolve('../../examples/server')], { env });
  url = /http:\/\/127\.0\.0\.1:\d+/.exec(await once(server.stdout, 'data'))[0];
});
afterAll(() => server.kill('SIGKILL'));

async function post(path, body = {}, type = 'application/json') {
  const text = typeof body === 'string' ? body : JSON.stringify(body);
  const headers = { 'content-type': type };
  const response = await fetch(url + path, { method: 'POST', headers, body: text });
  return { http: response.status, ...(await response.json()) };
}

async function* eventsOf(id) {
  const response = await fetch(`${url}/searches/${id}/progress`);
  let text = '';
  for await (const chunk of response.body) {
    const events = (text + Buffer.from(chunk)).split('\n\n');
    text = events.pop();
    for (const event of events) {
      const [, name, data] = /^event: (\w+)\ndata: (.*)$/.exec(event);
      yield { name, ...JSON.parse(data) };
    }
  }
}

test('it tunes, and predicts as the library does', async () => {
  const { x, y, ...options } = small;
  const { bestParams, bestScore, bestEstimator } = await gensvmGrid(x, y, options);
  const { http, id } = await post('/searches', small);
  expect(http).toBe(202);
  let last;
  for await (last of eventsOf(id));
  const ending = { status: 'complete', bestParams, bestScore, progress: { done: 450, total: 450 } };
  expect(last).toMatchObject({ name: 'end', ...ending });
  expect(await (await fetch(`${url}/searches/${id}`)).json()).toMatchObject(ending);

  const unseen = clouds(20, 4, 3, 9).x;
  const predicted = await post(`/searches/${id}/predict`, { x: unseen });
  expect(predicted).toEqual({ http: 200, labels: bestEstimator.predict(unseen) });
  const wrong = await post(`/searches/${id}/predict`, { x: [[1]] });
  expect(wrong).toMatchObject({ http: 400, error: { code: 'ERR_INVALID_DATA' } });
});

test('it streams progress, and cancels when asked', async () => {
  const { id } = await post('/searches', endless);
  let cancelled, last;
  for await (last of eventsOf(id)) {
    if (last.progress?.done > 0) cancelled ??= await post(`/searches/${id}/cancel`);
  }
  expect(cancelled).toMatchObject({ http: 200, status: 'aborted' });
  expect(last).toMatchObject({ name: 'end', status: 'aborted' });
  expect((await post(`/searches/${id}/predict`, { x: [] })).http).toBe(409);
});

test.each([
  ['a bad option', 400, /lambda must be/, { ...small, paramGrid: { lambda: -1 } }],
  ['bad data', 400, /x\[0\]\[0\]/, { x: [['1'], [2]], y: [1, 2] }],
  ['a file name', 400, /checkpoint is not among/, { ...small, checkpoint: 'x' }],
  ['no JSON', 400, /must be JSON/, '{'],
  ['a large body', 413, /at most/, ' '.repeat(5e6)],
  ['a form', 415, /content-type/, small, 'text/plain'],
])('it refuses %s', async (_, http, message, body, type = undefined) => {
  const error = { message: expect.stringMatching(message) };
  expect(await post('/searches', body, type)).toMatchObject({ http, error });
});

test('it knows no other search or route', async () => {
  for (const path of ['/searches/x/cancel', '/']) expect((await post(path)).http).toBe(404);
});

test('it runs eight searches at most, and ends cleanly on SIGTERM', async () => {
  const statuses = [];
  for (let i = 0; i < 9; i++) statuses.push((await post('/searches', endless)).http);
  expect(statuses).toEqual([...new Array(8).fill(202), 429]);
  server.kill('SIGTERM');
  expect(await once(server, 'exit')).toEqual([0, null]);
});
