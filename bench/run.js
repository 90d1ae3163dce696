// `npm run bench` runs the recorded workloads of both families; `npm run bench -- <topic> …` runs
// bench/<topic>.js. Each gets a process of its own, so that none warms another's code or heap.
const { spawnSync } = require('node:child_process');
const { readdirSync } = require('node:fs');
const path = require('node:path');

const topics = readdirSync(__dirname)
  .filter((file) => file.endsWith('.js') && file !== path.basename(__filename))
  .map((file) => path.basename(file, '.js'));
const words = process.argv.slice(2);
const named = words.length > 0 && !words[0].startsWith('-');

if (named && !topics.includes(words[0])) {
  console.error(`There is no benchmark '${words[0]}'. The topics are ${topics.join(', ')}.`);
  process.exit(2);
}
for (const topic of named ? [words[0]] : ['gensvm', 'pcp']) {
  const script = path.join(__dirname, `${topic}.js`);
  const rest = named ? words.slice(1) : words;
  const { status } = spawnSync(process.execPath, [script, ...rest], { stdio: 'inherit' });
  if (status !== 0) process.exitCode = 1;
}
