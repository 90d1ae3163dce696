const { execFile, execFileSync, spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { promisify } = require('node:util');
const ts = require('typescript');
const { describeWithRedis, TestCluster } = require('../bullmq/support');
const { runCommand } = require('../support/cli');
const { scratchFolder } = require('../support/files');
const { describeWithShared, sharedPath } = require('../support/needs');
const { blocksOf, deadLinks, pagesIn, programOf } = require('./pages');

const root = path.join(__dirname, '../..');
const scratch = scratchFolder();
const textOf = (page) => fs.readFileSync(path.join(root, page), 'utf8');
const programs = new Map(
  pagesIn(root)
    .map((page) => [page, blocksOf(textOf(page), ['js'])])
    .filter(([, blocks]) => blocks.length > 0)
    .map(([page, blocks]) => [page, programOf(blocks)]),
);
const fileOf = (page, text = programs.get(page)) =>
  scratch.write(`${path.basename(page, '.md')}.mjs`, text);
const run = (file) => promisify(execFile)(process.execPath, [file], { cwd: scratch.folder });

/** Runs one of the README's commands, and compares what it prints with what is shown. */
async function expectAsShown(name) {
  const [line, ...shown] = blocksOf(textOf('README.md'), ['console'])
    .find((block) => block.includes(`gensvm-pcp ${name} `))
    .trim()
    .split('\n');
  const { stdout } = await runCommand(line.split(' ').slice(3), { cwd: scratch.folder });
  expect(stdout.split('\n')).toEqual(expect.arrayContaining(shown.filter((one) => one !== '…')));
}

beforeAll(async () => {
  fs.cpSync(path.join(root, 'examples'), scratch.folder, { recursive: true });
  fs.mkdirSync(scratch.at('node_modules'));
  fs.symlinkSync(root, scratch.at('node_modules/gensvm-pcp'), 'junction');
  await runCommand('classify customers.csv --label outcome --out model.json'.split(' '), {
    cwd: scratch.folder,
  });
});

test.each(['classify', 'patterns'])("the README's %s prints what it shows", expectAsShown);

describeWithShared("the README's apportion", () => {
  test('prints what it shows', () => {
    for (const name of ['Baltimore_con.txt', 'Baltimore_unc.txt'])
      fs.copyFileSync(sharedPath('data', 'tables', name), scratch.at(name));
    return expectAsShown('apportion');
  });
});

test.each([...programs.keys()].filter((page) => !/README|cluster/.test(page)))(
  'the examples of %s run',
  async (page) => {
    const { stdout, stderr } = await run(fileOf(page));
    const promised = [...programs.get(page).matchAll(/^console\.log\(.*\); \/\/ (\d+)$/gm)].map(
      ([, value]) => value,
    );
    expect([stderr, stdout.split('\n')]).toEqual(['', expect.arrayContaining(promised)]);
  },
);

describeWithRedis('the example of a cluster', () => {
  test('runs', async () => {
    const cluster = await new TestCluster().open();
    const text = programs.get('docs/cluster.md').replace('redis://localhost:6379', cluster.url);
    expect((await run(fileOf('cluster.md', text)).finally(() => cluster.close())).stderr).toBe('');
  });
});

test("the README's examples run, and its server refuses a bad record", async () => {
  const text = programs
    .get('README.md')
    .replace(
      /^server\.listen.*/m,
      "$&\nserver.on('listening', () => process.send(server.address().port));",
    );
  const settings = {
    cwd: scratch.folder,
    env: { ...process.env, PORT: '0' },
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  };
  const server = spawn(process.execPath, [fileOf('README.md', text)], settings);
  try {
    const [port] = await once(server, 'message');
    const post = (record) =>
      fetch(`http://127.0.0.1:${port}`, { method: 'POST', body: JSON.stringify([record]) });
    const record = {
      plan: 'monthly',
      months: 3,
      monthly_bill: 80,
      support_calls: 4,
      region: 'north',
    };
    const { classes, p } = await (await post(record)).json();
    expect([classes[0], p[0][0] > 0.8]).toEqual(['left', true]);
    for (const [bad, message] of [
      [{ ...record, plan: 'weekly' }, /weekly/],
      [{ ...record, months: 9e4 }, /months/],
      [{}, /plan/],
    ]) {
      const response = await post(bad);
      expect([response.status, await response.text()]).toEqual([
        400,
        expect.stringMatching(message),
      ]);
    }
  } finally {
    server.kill('SIGKILL');
  }
});

function typeErrors(files, options) {
  const settings = {
    strict: true,
    noEmit: true,
    module: ts.ModuleKind.Node16,
    target: ts.ScriptTarget.ES2022,
    ...options,
  };
  const program = ts.createProgram(files, settings);
  const own = program
    .getSourceFiles()
    .filter(({ fileName }) => !/node_modules\/(?:typescript|@types|undici)/.test(fileName));
  return own
    .flatMap((source) => program.getSemanticDiagnostics(source))
    .map(
      ({ file, start, messageText }) =>
        `${path.basename(file.fileName)}, ${file.text.slice(start, start + 40)}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
    );
}

test('all examples compile under strict', () => {
  const files = [...programs.keys()].map((page) =>
    fileOf(
      page,
      programs
        .get(page)
        .replace(
          /\b(const \w+ =) \((D), \{ lambda \}\)/,
          '/** @type {(D: import("gensvm-pcp").Matrix, params: { lambda: number }) => ReturnType<typeof rootPcp>} */ $&',
        ),
    ),
  );
  const typeRoots = [path.join(root, 'node_modules/@types')];
  expect(
    typeErrors(files, {
      allowJs: true,
      checkJs: true,
      types: ['node'],
      typeRoots,
      allowSyntheticDefaultImports: true,
      skipLibCheck: true,
    }),
  ).toEqual([]);
});

test('our types need neither @types/node nor the DOM', () => {
  const file = scratch.write(
    'bare.mts',
    ['', '/plot', '/predict']
      .map((entry) => `export * as entry${entry.length} from 'gensvm-pcp${entry}';`)
      .join('\n'),
  );
  expect(typeErrors([file], { types: [], lib: ['lib.es2022.d.ts'] })).toEqual([]);
});

test('every link leads to something in the tarball', () => {
  const words = ['pack', '--dry-run', '--json', '--ignore-scripts'];
  const [{ files }] = JSON.parse(
    execFileSync('npm', words, {
      cwd: root,
      encoding: 'utf8',
      stdio: ['ignore', 'pipe', 'ignore'],
    }).replace(/^[^[]*/, ''),
  );
  expect(deadLinks(root, (file) => files.some((one) => one.path === file))).toEqual([]);
});
