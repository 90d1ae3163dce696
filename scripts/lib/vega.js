// Builds Vega into one file of dist/, with the notices of the packages that went into it.
const fs = require('node:fs');
const path = require('node:path');
const { root } = require('./shell');

const OUTPUT = path.join(root, 'dist/plot/drawing/vega.js');

/**
 * @param {string} folder A package's, from the root.
 * @returns {string}
 */
function noticeOf(folder) {
  const full = path.join(root, folder);
  const { name, version, license } = JSON.parse(
    fs.readFileSync(path.join(full, 'package.json'), 'utf8'),
  );
  const file = fs.readdirSync(full).find((one) => /^(licen[cs]e|copying)/i.test(one));
  if (!file) throw new Error(`${name} has no licence file, whose notice the bundle must carry.`);
  return `${name} ${version} (${license})\n\n${fs.readFileSync(path.join(full, file), 'utf8').trim()}\n`;
}

/** @returns {Promise<void>} */
async function bundleVega() {
  const { metafile } = await require('esbuild').build({
    absWorkingDir: root,
    entryPoints: ['lib/plot/drawing/vega.ts'],
    outfile: OUTPUT,
    bundle: true,
    minify: true,
    metafile: true,
    // Vega's builds for Node would look for a canvas, and could read files.
    platform: 'browser',
    format: 'cjs',
    target: 'node20',
    external: ['node:*'],
    legalComments: 'none',
    banner: {
      js: '// Vega and Vega-Lite. Their licences, and those of their parts, are in vega-licences.txt.',
    },
    logLevel: 'error',
  });
  const folders = Object.keys(metafile.inputs).flatMap(
    (file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? [],
  );
  const notices = [...new Set(folders)].sort().map(noticeOf);
  fs.writeFileSync(
    OUTPUT.replace(/\.js$/, '-licences.txt'),
    notices.join(`\n${'-'.repeat(72)}\n\n`),
  );
}

module.exports = { bundleVega };
