const { load, readMatrix } = require('gensvm-pcp');
const { plotSources } = require('gensvm-pcp/plot');
const { runCommand } = require('../support/cli');
const { scratchFolder } = require('../support/files');
const { planted } = require('./support');

const scratch = scratchFolder();
const run = (line) => runCommand(line.split(' '), { cwd: scratch.folder });
const { data, uncertainties, columnNames } = planted({ rows: 60 });
const names = columnNames.with(0, '<img src=x>').with(1, '=1+1').with(2, 'constructor');

function write(name, rows) {
  const dayOf = (i) => new Date(Date.UTC(2020, 0, 1 + 5 * i)).toISOString().slice(0, 10);
  const lines = rows.map((row, i) => [dayOf(i), ...row, row.reduce((a, b) => a + b)]);
  scratch.write(name, [['Date', ...names, 'PM'], ...lines].join('\n'));
}

let printed, result;
beforeAll(async () => {
  write('con.csv', data);
  write('unc.csv', uncertainties);
  printed = await run(
    'apportion con.csv --uncertainties unc.csv --total PM --resamples 10 --displace --out s.json --out-dir s --report s.html',
  );
  result = await load(scratch.at('s.json'));
});

test('it prints the answer, and its tables hold the result', async () => {
  expect(printed).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^3 sources make up these 60 samples.*unexplained/s),
  });
  for (const name of ['profiles', 'contributions', 'residuals']) {
    expect(
      (await readMatrix(scratch.at(`s/${name}.csv`), { rowNames: 0 })).matrix.to2DArray(),
    ).toEqual(result[name].to2DArray());
  }
  expect(scratch.read('s/species.csv')).toMatch(/^"'=1\+1",.*strong/m);
  expect(scratch.read('s/starts.csv').trim().split('\n')).toHaveLength(1 + result.starts.length);
  expect(scratch.read('s/intervals.csv')).toContain(`,${result.displacement.upper.get(2, 9)}`);
});

test('its report has the parts in order, and names stay text', async () => {
  const page = scratch.read('s.html');
  expect(page).not.toMatch(/<img|<script/);
  expect(page).toMatch(
    /unexplained.*Source 1 is marked by.*Profiles.*By season.*By weekday.*Observed against fitted.*Q by the number.*refit of source.*Doubts.*gensvm-pcp \d\S+ from con.csv and unc.csv/s,
  );
  expect(await plotSources(result).toSVG()).toContain('>constructor<');
});

test.each(['apportion con.csv --apply s.json --uncertainties unc.csv', 'predict s.json con.csv'])(
  '%s gives the contributions again',
  async (line) => {
    const { contributions } = JSON.parse((await run(`${line} --json`)).stdout);
    expect(
      result.contributions.clone().sub(contributions).norm() / result.contributions.norm(),
    ).toBeLessThan(line.includes('unc') ? 0.001 : 0.05);
  },
);

test("PMF's small file, categories, exclusions and constraints are taken", async () => {
  const header = ['unc', ...names, 'PM'];
  scratch.write('errors.csv', [header, header.map(() => 0.01), header.map(() => 10)].join('\n'));
  scratch.write('known.json', '[{ "source": 0, "species": "s4", "value": 0 }]');
  const { code } = await run(
    'apportion con.csv --errors errors.csv --rank 3 --resamples 0 --categories s3=weak,PM=bad --exclude 2020-01-06 --constraints known.json --out e.json',
  );
  const { options, species, observed, profiles } = await load(scratch.at('e.json'));
  expect([
    code,
    options.uncertainties,
    species[3].category,
    species[9].category,
    observed.rows,
    profiles.get(0, 4),
  ]).toEqual([0, 'errors', 'weak', 'bad', 59, 0]);
});
