const fs = require('node:fs');
const path = require('node:path');
const { strFromU8, strToU8, unzipSync, zipSync } = require('fflate');
const { readDataset, readMatrix } = require('gensvm-pcp');
const { streamOf } = require('../support/files');

const fixture = (name) => path.join(__dirname, 'files', name);
const fixtureBytes = (name) => fs.readFileSync(fixture(name));
const matrix = (content, options) => readMatrix(streamOf(content), options);
const dataset = (content, options) => readDataset(streamOf(content), options);
const failure = (code, pattern) => ({ code, message: expect.stringMatching(pattern) });
const isoDates = ({ dates }) => [...dates].map((time) => new Date(time).toJSON());

/** The entries that have a limit, as `[row, column, limit]`. */
const limitsOf = ({ lod }) =>
  lod
    .to2DArray()
    .flatMap((row, i) => row.flatMap((limit, j) => (limit > 0 ? [[i, j, limit]] : [])));

/** A workbook's parts as texts, by their paths. */
const partsOf = (bytes) =>
  Object.fromEntries(
    Object.entries(unzipSync(bytes)).map(([name, part]) => [name, strFromU8(part)]),
  );

const zip = (parts, options) =>
  zipSync(
    Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])),
    options,
  );

/** The rows of a sheet with no gaps, by patterns alone, so that no parser of ours has a say. */
function plainSheet(bytes, number) {
  const parts = partsOf(bytes);
  const texts = [...parts['xl/sharedStrings.xml'].matchAll(/<si>(.*?)<\/si>/gs)].map(([, xml]) =>
    xml.replace(/<.*?>/g, '').replace('&lt;', '<'),
  );
  const rows = parts[`xl/worksheets/sheet${number}.xml`].split('<row').slice(1);
  return rows.map((xml) =>
    [...xml.matchAll(/<c\b([^>]*?)(?:\/>|>.*?<v>(.*?)<\/v>)/g)].map(([, attributes, value]) =>
      attributes.includes('t="s"') ? texts[value] : Number(value),
    ),
  );
}

/** A SAS transport file. Numbers are given as the hexadecimal digits of their bytes. */
function sasTransport(variables, rows) {
  const padded = (bytes) =>
    Buffer.concat([bytes, Buffer.alloc(79 - ((bytes.length + 79) % 80), ' ')]);
  const heading = (name, digits = '') =>
    padded(
      Buffer.from(
        `HEADER RECORD*******${name.padEnd(8)}HEADER RECORD!!!!!!!${digits.padEnd(30, '0')}`,
      ),
    );
  const describe = ({ name, length, isText, format = '' }) => {
    const record = Buffer.alloc(140);
    record.writeUInt16BE(isText ? 2 : 1, 0);
    record.writeUInt16BE(length, 4);
    record.write(name.padEnd(48), 8);
    record.write(format.padEnd(8), 56);
    return record;
  };
  const cell = (value, j) =>
    variables[j].isText
      ? Buffer.from(value.padEnd(variables[j].length))
      : Buffer.from(value.padEnd(2 * variables[j].length, '0'), 'hex');
  return Buffer.concat([
    heading('LIBRARY'),
    Buffer.alloc(160, ' '),
    heading('MEMBER', '000000000000000001600000000140'),
    heading('DSCRPTR'),
    Buffer.alloc(160, ' '),
    heading('NAMESTR', String(variables.length).padStart(10, '0')),
    padded(Buffer.concat(variables.map(describe))),
    heading('OBS'),
    padded(Buffer.concat(rows.flatMap((row) => row.map(cell)))),
  ]);
}

// The bytes of 1, -118.625 and 0.15625 are the textbook examples of IBM's format.
const SAS_SAMPLE = sasTransport(
  [
    { name: 'SITE', length: 5, isText: true },
    { name: 'DAY', length: 8, format: 'DATE' },
    { name: 'PB', length: 8 },
    { name: 'ZN', length: 4 },
  ],
  [
    ['Oslo', '445744', '4110', 'c276a0'],
    ['Rome', '445745', '00', '4028'],
    ['Bonn', '445746', '2e', '41'],
  ],
);

module.exports = {
  dataset,
  failure,
  fixture,
  fixtureBytes,
  isoDates,
  limitsOf,
  matrix,
  partsOf,
  plainSheet,
  SAS_SAMPLE,
  sasTransport,
  zip,
};
