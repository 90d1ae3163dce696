// The ESLint rule that keeps the imports of lib/ pointing one way. docs/architecture.md has the why.
const path = require('node:path');
const { root } = require('./shell');

/**
 * For a folder, its parts from the ground up. A part imports only those before it, and parts that
 * share an entry do not import each other. '.' stands for the files that lie directly in the folder.
 * @type {Record<string, (string | string[])[]>}
 */
const FLOORS = {
  lib: [
    'base',
    'table',
    'predict',
    'machine',
    'native',
    ['input', 'random'],
    'saving',
    'search',
    ['gensvm', 'pcp', 'read'],
    ['patterns', 'classify', 'c-library'],
    'apportion',
    'storage',
    '.',
    ['plot', 'bullmq'],
    'cli',
  ],
  'lib/pcp': ['data', 'fit', ['tools', 'search'], 'vanilla', 'random', 'bayes', '.'],
};

/**
 * @param {string} folder
 * @param {string} file A path from the root, with or without its extension.
 * @returns {{ part: string, floor: number } | null} Null for a file outside the folder.
 */
function locate(folder, file) {
  if (!`${file}/`.startsWith(`${folder}/`)) return null;
  const [first, ...rest] = file.slice(folder.length + 1).split('/');
  const floorOf = (/** @type {string} */ name) =>
    FLOORS[folder].findIndex((parts) => [parts].flat().includes(name));
  const part = rest.length > 0 || floorOf(first) >= 0 ? first : '.';
  return { part, floor: floorOf(part) };
}

/**
 * Why one file may not import another, if it may not. Both are paths from the root.
 * @param {string} importer
 * @param {string} imported
 * @returns {string | undefined}
 */
function findBreach(importer, imported) {
  for (const folder of Object.keys(FLOORS)) {
    const [from, to] = [locate(folder, importer), locate(folder, imported)];
    if (!from || !to || from.part === to.part) continue;
    const unplaced = [from, to].find(({ floor }) => floor < 0);
    if (unplaced) return `${folder}/${unplaced.part} needs a floor in scripts/lib/floors.js`;
    if (to.floor >= from.floor) return `${folder}/${to.part} is not below ${folder}/${from.part}`;
  }
  return undefined;
}

/**
 * Whether a file is one of those that need nothing but JavaScript: no Node, addon or package.
 * @param {string} file
 * @returns {boolean}
 */
const isBare = (file) => /^lib\/(?:table|predict|base(?!\/(?:pacing|version)))\b/.test(file);

/** @type {import('eslint').Rule.RuleModule} */
const floors = {
  meta: { type: 'problem' },
  create(context) {
    const importer = path.relative(root, context.filename).split(path.sep).join('/');
    /** @param {import('estree').Node & { value?: unknown }} node */
    const check = (node) => {
      if (typeof node.value !== 'string') return;
      const isOwn = node.value.startsWith('.');
      const imported = isOwn ? path.posix.join(importer, '..', node.value) : node.value;
      const isType = 'parent' in node && Reflect.get(Object(node.parent), 'importKind') === 'type';
      const leavesBare = isBare(importer) && !isBare(imported) && !isType;
      const message = leavesBare
        ? `${importer} must run anywhere, which ${imported} does not`
        : isOwn && findBreach(importer, imported);
      if (message) context.report({ node, message });
    };
    return {
      'Literal.source': check,
      'CallExpression[callee.name="require"] > Literal': check,
    };
  },
};

module.exports = { floors };
