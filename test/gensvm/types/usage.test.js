const path = require('node:path');
const { typeErrors } = require('../../support/types');

test('the types of GenSVM accept right calls and refuse wrong ones', () => {
  expect(typeErrors(path.join(__dirname, 'usage.ts'))).toEqual([]);
});
