const { execFileSync } = require('node:child_process');
const path = require('node:path');
const { addonSources } = require('../../scripts/lib/sources');
const { withHeaders } = require('../../scripts/targets/objects');
const { describeWith, program } = require('../support/needs');
const { root } = require('./support');

describeWith(program('c++'))("a cached object's key", () => {
  // A header that it missed would put a stale object into a release.
  test('covers every header of ours that the compiler reads', () => {
    const sources = addonSources('portable');
    // Headers from elsewhere are left unread.
    const flags = ['-MM', '-MG', '-nostdinc', '-std=gnu++17', '-Inative', '-Isrc'];
    const rules = execFileSync('c++', [...flags, ...sources], { cwd: root, encoding: 'utf8' });
    const read = rules
      .split(/^\S+\.o:/m)
      .slice(1)
      .map((rule) => rule.match(/(?<=\s)(native|src)\/\S+/g));
    expect(read.flat()).toContain('native/linalg/portable/product_kernels.h');
    sources.forEach((source, i) => {
      const covered = [...withHeaders(source).keys()];
      expect(covered).toEqual(expect.arrayContaining(read[i].map(path.normalize)));
    });
  });
});
