const { load } = require('gensvm-pcp');
const { trees } = require('../classify/support');
const { runCommand } = require('../support/cli');
const { scratchFolder } = require('../support/files');

const scratch = scratchFolder();
const run = (line, input) => runCommand(line.split(' '), { cwd: scratch.folder, input });
async function succeed(line, input) {
  const outcome = await run(line, input);
  expect(outcome).toMatchObject({ code: 0, stderr: expect.not.stringMatching(/error/i) });
  return outcome;
}

const NAMES = ['kind', 'id', 'height', 'soil', 'noise'];
const csv = (records, names = NAMES, header = [names]) =>
  `${[...header, ...records.map((record) => names.map((name) => record[name]))].join('\n')}\n`;
const [known, fresh] = [trees(60), trees(20, 2)];
scratch.write('trees.csv', csv(known));

describe('classify', () => {
  let printed, result;

  beforeAll(async () => {
    const test = fresh.map((tree) => ({ ...tree, kind: `${tree.kind.toUpperCase()}.`, more: {} }));
    scratch.write('test.json', JSON.stringify(test));
    const files = '--test test.json --out model.json --report page.html';
    printed = await succeed(`classify trees.csv --label kind --effort quick --json ${files}`);
    result = await load(scratch.at('model.json'));
  });

  test('prints the estimate and the features, and scores the test file', () => {
    const score = result.model.score(
      fresh,
      fresh.map(({ kind }) => kind),
    );
    expect(JSON.parse(printed.stdout)).toMatchObject({
      estimate: result.confusion.matrix.trace() / 60,
      features: ['height', 'soil', 'noise'],
      test: { score, rows: 20 },
    });
    expect(printed.stderr).toMatch(/Note: The column "id" holds IDs/);
    expect(scratch.read('page.html')).toContain(`the model scores ${score.toFixed(3)}`);
  });

  test('predict keeps the IDs beside its answers, as text', async () => {
    const rows = fresh.slice(1, 3).map((tree, i) => ({ ...tree, id: ['007', '=1+1'][i] }));
    const { stdout } = await succeed(
      'predict model.json - --probabilities',
      csv(rows, NAMES.slice(1).reverse()),
    );
    const [header, ...lines] = stdout
      .trim()
      .split('\n')
      .map((line) => line.split(','));
    expect(header).toEqual(['id', 'prediction', 'P(ash)', 'P(oak)']);
    expect(lines.map(([id, label, , oak]) => [id, label, Number(oak)])).toEqual(
      ['007', `"'=1+1"`].map((id, i) => [
        id,
        result.predict(rows)[i],
        expect.closeTo(result.predictProba(rows).get(i, 1), 6),
      ]),
    );
  });

  test.each([[NAMES], [NAMES.slice(1)], [NAMES.toSpliced(1, 1)], [NAMES.slice(2)]])(
    'predict finds %j with no header',
    async (names) => {
      const { stdout } = await succeed('predict model.json - --json', csv(fresh, names, []));
      expect(JSON.parse(stdout).predictions).toEqual(result.predict(fresh));
    },
  );

  test('predict warns of a column that is spelt otherwise', async () => {
    const { stderr } = await succeed('predict model.json -', csv(fresh).replace(/clay|sand/g, 'K'));
    expect(stderr).toMatch(
      /Warning: In 20 rows, column "soil" has a value that the model does not know/,
    );
  });

  test('a faulty test file does not cost the model', async () => {
    scratch.write('unlabelled.csv', csv(fresh, NAMES.slice(1)));
    const line = 'classify - --effort quick --test unlabelled.csv --out kept.json';
    const { code, stderr } = await run(line, csv(known).replace('kind', 'species'));
    expect([code, stderr]).toEqual([
      2,
      expect.stringMatching(/"species" as the label.*has no labels/s),
    ]);
    expect((await load(scratch.at('kept.json'))).estimate).toBe(result.estimate);
  });

  test.each([
    [
      'classify trees.csv',
      /could be any of "kind", "soil"; name it with the label option \(--label\)/,
    ],
    ['classify trees.csv --label kind --test none.csv', /none\.csv cannot be read/],
    ['grid trees.csv', /could be any of "kind", "soil"/],
  ])('%s exits with 2', async (line, message) => {
    expect(await run(line)).toEqual({
      code: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  });
});

describe('grid and train', () => {
  test('texts and gaps are encoded, with a note', async () => {
    const lines = known.map((tree) => JSON.stringify(tree)).join('\n');
    const { stderr } = await succeed(
      'train - --scale standard --param lambda=0.01 --out t.json',
      lines,
    );
    expect(stderr).toMatch(/Note: .*soil/);
    const model = await load(scratch.at('t.json'));
    expect(model.columns.map(({ name }) => name)).toEqual(['height', 'soil', 'noise']);
    const { stdout } = await succeed('predict t.json -', csv(fresh));
    expect(stdout.trim().split('\n')).toEqual(model.predict(fresh));
    expect((await run('predict t.json trees.csv --probabilities')).stderr).toMatch(
      /no probabilities/,
    );
  });

  test('the only column of text is the label', async () => {
    const { stdout, stderr } = await succeed('grid - --json', csv(known, ['kind', 'height']));
    expect(JSON.parse(stdout).classes).toEqual(['ash', 'oak']);
    expect(stderr).toMatch(/the only column of text/);
  });

  test('measurements with a unit are not taken for levels', async () => {
    const rows = known.map((tree) => ({ ...tree, noise: `${Math.abs(tree.noise).toFixed(1)} cm` }));
    const { stderr } = await run('grid - --label kind', csv(rows));
    expect(stderr).toMatch(/line 2, column "noise": ".* cm" is not a number/);
  });
});
