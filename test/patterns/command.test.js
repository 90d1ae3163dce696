const { mixture } = require('../../harness/mixtures');
const { runCommand } = require('../support/cli');
const { scratchFolder } = require('../support/files');

const scratch = scratchFolder();
const run = (...words) => runCommand(words, { cwd: scratch.folder });
const cells = (text) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));

const names = ['Pb', 'Cd', 'As', 'Zn', 'Cu', 'Ni', 'Fe', 'Mn'];
const { data } = mixture({ rows: 90, columns: 8, rank: 2, spikes: 0, gaps: 0 });
const day = (row) => new Date(Date.UTC(2021, 2, 1 + row)).toISOString().slice(0, 10);
const lines = data.map((row, i) => [day(i), ...(i === 2 ? row.map(() => '') : row)]);
lines[40][4] *= 1000;
const csv = (rows) => [['Date', ...names], ...rows].map((row) => `${row.join()}\n`).join('');

test("the tables carry the file's names, and a saved result explains a new file", async () => {
  scratch.write('air.csv', csv(lines));
  const first = await run(
    'patterns',
    'air.csv',
    '--resamples',
    '5',
    '--out-dir',
    'all',
    '--out',
    'air.json',
  );
  expect(first).toMatchObject({ code: 0, stdout: expect.stringMatching(/^2 sources make up/) });
  expect(first.stderr).toMatch(/Warning: .*2021-03-03/);
  const [profiles, contributions, events, L, S] = [
    'profiles',
    'contributions',
    'events',
    'L',
    'S',
  ].map((name) => cells(scratch.read(`all/${name}.csv`)));
  expect([profiles[0], L[0], S[0]]).toEqual(
    ['source', 'Date', 'Date'].map((title) => [title, ...names]),
  );
  expect(contributions.map(([name]) => name)).toEqual(['Date', ...lines.map(([date]) => date)]);
  expect([contributions[3], L[3], S[3]].map((row) => row.join(''))).toEqual([
    day(2),
    day(2),
    day(2),
  ]);
  expect(events[1].slice(0, 4)).toEqual([day(40), 'Zn', String(lines[40][4]), L[41][4]]);

  scratch.write('today.csv', csv(lines.slice(40, 43)));
  for (const words of [
    ['patterns', 'today.csv', '--apply', 'air.json'],
    ['predict', 'air.json', 'today.csv'],
  ]) {
    const { stdout, stderr } = await run(...words);
    expect(
      cells(stdout)
        .map(([, strength]) => Number(strength))
        .slice(1),
    ).toEqual(
      contributions.slice(41, 44).map(([, strength]) => expect.closeTo(Number(strength), 9)),
    );
    expect(stderr).toMatch(new RegExp(`${day(40)} +Zn`));
  }
  const clash = await run('patterns', 'today.csv', '--apply', 'air.json', '--rank', '2');
  expect(clash).toMatchObject({ code: 2, stderr: expect.stringMatching(/cannot be used with/) });
});

test('pcp-search names an empty sample, and a column with a code', async () => {
  scratch.write('code.csv', csv(lines.slice(0, 20).with(5, lines[5].with(2, 1e12))));
  const words = ['code.csv', '--solver', 'rrmc', '--param', 'r=2', '--param', 'eta=1'];
  const { stderr } = await run('pcp-search', ...words);
  expect(stderr).toMatch(/nothing is observed in row "2021-03-03"/);
  expect(stderr).toMatch(/in row "2021-03-06", column "Cd" is extreme.*name it with --missing/);
});

test('a saved result keeps --lod, and names stay text in the tables and the page', async () => {
  const odd = (rows) => csv(rows).replace('Cd', '=1+1').replace('Zn', '<b>Zn</b>');
  const limit = data.map(([lead]) => lead).sort((a, b) => a - b)[30];
  scratch.write('odd.csv', odd(lines));
  const choices = ['--rank', '2', '--runs', '2', '--resamples', '0', '--lod', `Pb=${limit}`];
  const outputs = ['--out', 'odd.json', '--out-dir', 'odd', '--report', 'odd.html'];
  await run('patterns', 'odd.csv', ...choices, ...outputs);
  expect(cells(scratch.read('odd/profiles.csv'))[0][2]).toBe(`"'=1+1"`);
  const page = scratch.read('odd.html');
  expect(page).toMatch(/<h1>Sources and events in odd.csv.*from 2021-03-01 to 2021-05-29/s);
  expect(page).not.toContain('<b>');

  const { stdout } = await run('patterns', 'odd.csv', '--apply', 'odd.json');
  const firstStrengths = (text) =>
    cells(text)
      .slice(1)
      .map(([, strength]) => Number(strength));
  expect(firstStrengths(stdout)).toEqual(
    firstStrengths(scratch.read('odd/contributions.csv')).map((own) => expect.closeTo(own, 9)),
  );
});

test('pcp names an empty sample, and writes blanks for it', async () => {
  scratch.write('gap.csv', csv(lines.slice(0, 10)));
  const { stderr } = await run('pcp', 'gap.csv', '--out-dir', 'fit');
  expect(stderr).toMatch(/nothing is observed in row "2021-03-03", so the tables are blank there/);
  for (const name of ['L', 'S', 'scores'])
    expect(cells(scratch.read(`fit/${name}.csv`))[3].join('')).toBe(day(2));
});
