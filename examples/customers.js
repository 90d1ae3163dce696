// Trains on records, and answers a POST of new ones with probabilities. The customers are simulated.
// It listens on loopback, on the port in PORT (default 3000). server/ also limits what it is sent.
const http = require('node:http');
const { json } = require('node:stream/consumers');
const { readTable, tuneClassifier } = require('gensvm-pcp');

async function main() {
  // Plain objects, as a database driver gives them.
  const records = (await readTable(`${__dirname}/customers.csv`)).toRecords();
  const result = await tuneClassifier(records, { label: 'outcome' });

  const server = http.createServer(async (request, response) => {
    try {
      const rows = /** @type {object[]} */ (await json(request));
      const probabilities = result.predictProba(rows).to2DArray();
      response.end(JSON.stringify({ classes: result.classes, probabilities }));
    } catch (error) {
      response.writeHead(400).end(JSON.stringify({ error: String(error) }));
    }
  });
  server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
    const { port } = /** @type {import('node:net').AddressInfo} */ (server.address());
    console.log(`Listening on http://127.0.0.1:${port}`);
  });
}

void main();
