// The code blocks and links of the manual.
const fs = require('node:fs');
const path = require('node:path');

const pagesIn = (root) => [
  'README.md',
  ...fs
    .readdirSync(path.join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

/** A block whose language has a further word, as in `ts signature`, is no whole program. */
const blocksOf = (text, languages) =>
  [...text.matchAll(/^```(.*)\n([^]*?)^```$/gm)].flatMap(([, language, code]) =>
    languages.includes(language) ? [code] : [],
  );

/** One module of a page's examples. Each may use, or declare anew, what the earlier ones declare. */
function programOf(blocks) {
  const imports = new Map();
  const bodies = blocks.map((code) =>
    code.replace(/^import (.*) from '(.*?)';.*\n/gm, (_, clause, source) => {
      const names = clause.startsWith('{') ? clause.match(/\w+/g) : [`default as ${clause}`];
      for (const name of names) imports.set(name, source);
      return '';
    }),
  );
  const head = [...imports].map(([name, source]) => `import { ${name} } from '${source}';`);
  return [...head, ...bodies.map((body) => `{\n${body}`), '}'.repeat(bodies.length)].join('\n');
}

const withoutCode = (file) => fs.readFileSync(file, 'utf8').replace(/^```[^]*?^```$/gm, '');
const anchorsOf = (file) =>
  [...withoutCode(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

/** The links to a file that `has` does not know, or to a heading that is not there. */
function deadLinks(root, has) {
  return pagesIn(root).flatMap((page) =>
    [
      ...withoutCode(path.join(root, page)).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g),
    ].flatMap(([link, target, anchor]) => {
      const file = target ? path.posix.join(page, '..', target) : page;
      return has(file) && (!anchor || anchorsOf(path.join(root, file)).includes(anchor))
        ? []
        : [`${page}: ${link}`];
    }),
  );
}

module.exports = { blocksOf, deadLinks, pagesIn, programOf };
