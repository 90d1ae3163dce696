import assert from 'node:assert';
import { createRequire } from 'node:module';
import * as imported from 'gensvm-pcp';
import * as plot from 'gensvm-pcp/plot';
import searches from './searches.cjs';

const require = createRequire(import.meta.url);
for (const [name, namespace] of [
  ['gensvm-pcp', imported],
  ['gensvm-pcp/plot', plot],
]) {
  for (const [key, value] of Object.entries(require(name))) {
    assert.strictEqual(namespace[key], value, `import and require differ on ${key}`);
  }
}
console.log(JSON.stringify(await searches(imported)));
