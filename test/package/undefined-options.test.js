const path = require('node:path');
const { typeErrors } = require('../support/types');

test('an option that may be left out may also be undefined', () => {
  expect(typeErrors(path.join(__dirname, 'undefined-options.ts'))).toEqual([]);
});
