const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { trees } = require('./support');

/** Runs `use` with a function that posts to the example. */
async function withExample(name, use) {
  const script = require.resolve(`../../examples/${name}`);
  const server = spawn(process.execPath, [script], { env: { ...process.env, PORT: '0' } });
  try {
    const [url] = /http:\/\/127\.0\.0\.1:\d+/.exec(await once(server.stdout, 'data'));
    await use(async (path, body) => {
      const headers = { 'content-type': 'application/json' };
      const response = await fetch(url + path, {
        method: 'POST',
        headers,
        body: JSON.stringify(body),
      });
      return { http: response.status, ...(await response.json()) };
    });
  } finally {
    server.kill();
  }
}

test('the short server answers with probabilities', () =>
  withExample('customers', async (post) => {
    const calm = {
      plan: 'two-year',
      months: 60,
      monthly_bill: null,
      support_calls: 0,
      region: 'north',
    };
    const cross = { ...calm, plan: 'monthly', months: 2, support_calls: 5 };
    const { classes, probabilities } = await post('/', [calm, cross]);
    expect(classes).toEqual(['left', 'stayed']);
    expect(Math.min(probabilities[0][1], probabilities[1][0])).toBeGreaterThan(0.9);
    expect(await post('/', [{ ...calm, months: 'many' }])).toEqual({
      http: 400,
      error: expect.stringContaining("column 'months'"),
    });
  }));

test('the longer one also trains on request', () =>
  withExample('server/classifier', async (post) => {
    const records = [7, 15].map((height) => ({ height, soil: 'peat', noise: null }));
    expect((await post('/predict', { records })).http).toBe(409);
    expect((await post('/train', { records: 'none' })).http).toBe(400);
    expect((await post('/train', { records: trees(40), label: 'kind' })).baseline).toBe(0.5);
    const { predictions, probabilities } = await post('/predict', { records });
    expect(predictions).toEqual(['ash', 'oak']);
    expect(Math.min(probabilities[0][0], probabilities[1][1])).toBeGreaterThan(0.8);
  }));
