const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { trees } = require('./support');

test('the example server trains on records, and answers with probabilities', async () => {
  const script = require.resolve('../../examples/server/classifier');
  const server = spawn(process.execPath, [script], { env: { ...process.env, PORT: '0' } });
  try {
    const [url] = /http:\/\/127\.0\.0\.1:\d+/.exec(await once(server.stdout, 'data'));
    const post = async (path, body) => {
      const headers = { 'content-type': 'application/json' };
      const response = await fetch(url + path, {
        method: 'POST',
        headers,
        body: JSON.stringify(body),
      });
      return { http: response.status, ...(await response.json()) };
    };
    const records = [7, 15].map((height) => ({ height, soil: 'peat', noise: null }));
    expect((await post('/predict', { records })).http).toBe(409);
    expect((await post('/train', { records: 'none' })).http).toBe(400);
    expect((await post('/train', { records: trees(40), label: 'kind' })).baseline).toBe(0.5);
    const { predictions, probabilities } = await post('/predict', { records });
    expect(predictions).toEqual(['ash', 'oak']);
    expect(Math.min(probabilities[0][0], probabilities[1][1])).toBeGreaterThan(0.8);
  } finally {
    server.kill();
  }
});
