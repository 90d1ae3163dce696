// hyparquet-writer is an ES module, which Jest cannot require.
const { buildSync } = require('esbuild');

const stdin = {
  contents: "export { parquetWriteBuffer } from 'hyparquet-writer';",
  resolveDir: __dirname,
};
const [{ text }] = buildSync({ stdin, bundle: true, write: false, format: 'cjs' }).outputFiles;
new Function('module', text)(module);
