const path = require('node:path');
const { Linter } = require('eslint');
const { parser } = require('typescript-eslint');
const { floors } = require('../../scripts/lib/floors');

const cwd = path.resolve(__dirname, '../..');
const config = {
  files: ['**/*.ts'],
  languageOptions: { parser },
  plugins: { local: { rules: { floors } } },
  rules: { 'local/floors': 'error' },
};
const complaints = (file, code) =>
  new Linter({ cwd }).verify(code, config, path.join(cwd, file)).map(({ message }) => message);

test.each([
  ['lib/pcp/fit/a.ts', '../../search/engine'],
  ['lib/pcp/random/a.ts', '../search/run'],
  ['lib/cli/a.ts', '..'],
  ['lib/index.ts', './storage'],
  ['lib/input/a.ts', 'node:fs'],
])('%s may import %s', (file, source) => {
  expect(complaints(file, `import { a } from '${source}';`)).toEqual([]);
});

test.each([
  ['lib/table/a.ts', 'node:fs', 'node:fs'],
  ['lib/predict/a.ts', '../native/load', 'lib/native/load'],
])('%s must run anywhere, so it may not load %s', (file, source, name) => {
  expect(complaints(file, `import { a } from '${source}';`)).toEqual([
    `${file} must run anywhere, which ${name} does not`,
  ]);
});

test.each([
  ['lib/input/a.ts', '../search/engine', 'lib/search is not below lib/input'],

  ['lib/gensvm/a.ts', '../pcp', 'lib/pcp is not below lib/gensvm'],
  ['lib/pcp/fit/a.ts', '../search/run', 'lib/pcp/search is not below lib/pcp/fit'],
  ['lib/index.ts', './plot', 'lib/plot is not below lib/.'],
  ['lib/cli/a.ts', '../unknown/b', 'lib/unknown needs a floor in scripts/lib/floors.js'],
])('%s may not import %s, in any form', (file, source, message) => {
  const forms = [
    `import type { A } from '${source}';`,
    `export * from '${source}';`,
    `const a = require('${source}');`,
    `const a = import('${source}');`,
    `type A = import('${source}').A;`,
  ];
  for (const code of forms) expect(complaints(file, code)).toEqual([message]);
});
