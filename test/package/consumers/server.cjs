const http = require('node:http');
const api = require('gensvm-pcp');
const searches = require('./searches.cjs');

const server = http.createServer(async (_, response) => {
  response.end(JSON.stringify(await searches(api)));
});
server.listen(0, '127.0.0.1', async () => {
  const response = await fetch(`http://127.0.0.1:${server.address().port}`);
  console.log(await response.text());
  server.close();
  server.closeAllConnections();
});
