// Small tables of three kinds of tree, each with one thing that a matrix cannot have.
const { readTable, tuneClassifier } = require('gensvm-pcp');
const { streamOf } = require('../support/files');
const { fixture, fixtureBytes } = require('./support');

const tune = async (source) =>
  tuneClassifier(await readTable(source), { effort: 'quick', cores: 1 });
const namesOf = ({ model }) => model.columns.map(({ name }) => name);

test.each([
  ['missing-cell.csv', ['length', 'width'], /'length': missing values filled in/],
  ['text-feature.csv', ['soil', 'length'], /'soil': encoded/],
  ['many-text-columns.csv', ['site', 'crew', 'length', 'width'], /"unit" has one value/],
  ['records.json', ['length', 'width'], /label is taken to be "species"/],
  ['label-first-text.csv', ['length', 'width'], /label is taken to be "species"/],
  ['label-case.csv', ['length', 'width'], /"Oak" is merged with "oak"/],
])('%s', async (name, columns, note) => {
  const result = await tune(fixture(name));
  expect([namesOf(result), result.model.classes]).toEqual([columns, ['ash', 'elm', 'oak']]);
  expect(result.notes.join()).toMatch(note);
  expect(result.estimate).toBeGreaterThan(0.7);
});

test.each(['Oak.', 'ｏａｋ'])('one label %s, and remarks after the labels', async (slip) => {
  const lines = String(fixtureBytes('label-case.csv')).replace('Oak', slip).trim().split(/\r?\n/);
  const remarks = ['Remarks', '', 'torn leaf'];
  const result = await tune(streamOf(lines.map((line, i) => [line, remarks[i]]).join('\n')));
  expect([namesOf(result), result.model.classes]).toEqual([
    ['length', 'width'],
    ['ash', 'elm', 'oak'],
  ]);
});

test.each(['id-no-header.data', 'counter-no-header.data'])(
  '%s has no ID to learn',
  async (name) => {
    const result = await tune(fixture(name));
    expect(namesOf(result)).toEqual(['column 2', 'column 3']);
    expect(result.estimate).toBeLessThan(0.8);
  },
);
