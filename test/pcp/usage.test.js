const { execFileSync } = require('node:child_process');
const path = require('node:path');
const { typeErrors } = require('../support/types');

test('the types accept right calls and refuse wrong names', () => {
  expect(typeErrors(path.join(__dirname, 'usage.ts'))).toEqual([]);
});

test('the example finds the planted rank', () => {
  const example = path.join(__dirname, '..', '..', 'examples', 'pcp.js');
  const output = execFileSync(process.execPath, [example], { encoding: 'utf8' });
  expect(output).toMatch(/9 settings, 45 fits/);
  expect(output).toMatch(/L: rank 3,/);
});
