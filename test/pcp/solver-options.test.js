const path = require('node:path');
const { typeErrors } = require('../support/types');

test("the solvers' options accept undefined, and their results have every default filled in", () => {
  expect(typeErrors(path.join(__dirname, 'solver-options.ts'))).toEqual([]);
});
