// Damages a sample of each format in seeded ways.
const { gzipSync } = require('node:zlib');
const fc = require('fast-check');
const { GensvmPcpError } = require('gensvm-pcp');
const { dataset, fixtureBytes, matrix, partsOf, SAS_SAMPLE, zip } = require('./support');

const INSERTS = [
  '\n',
  ',',
  '"',
  "'",
  '{',
  '}',
  '<',
  '&',
  ' ',
  ':',
  '-',
  '%',
  '\\',
  '\0',
  '\xff\xff\xff\x7f',
  '99999999999',
  'ND',
  'e9',
];

const damage = fc.record({
  kind: fc.constantFrom('cut', 'set', 'set', 'insert', 'overwrite', 'remove', 'repeat'),
  where: fc.noBias(fc.nat(1e6)),
  byte: fc.noBias(fc.nat(255)),
  text: fc.constantFrom(...INSERTS),
});

function apply(bytes, { kind, where, byte, text }) {
  const at = where % (bytes.length + 1);
  const [before, after, insert] = [
    bytes.subarray(0, at),
    bytes.subarray(at),
    Buffer.from(text, 'latin1'),
  ];
  const pieces = {
    cut: [before],
    set: [before, Buffer.of(byte), after.subarray(1)],
    insert: [before, insert, after],
    overwrite: [before, insert, after.subarray(insert.length)],
    remove: [before, after.subarray(byte % 32)],
    repeat: [before, after.subarray(0, byte), after],
  };
  return Buffer.concat(pieces[kind]);
}

const ofBytes = (bytes) => (damages) => damages.reduce(apply, Buffer.from(bytes));
const ofFile = (name) => ofBytes(fixtureBytes(name));

/** The archive stays sound, so that the damage reaches the XML. */
function ofPart(path) {
  const { 'xl/theme/theme1.xml': _, ...parts } = partsOf(fixtureBytes('error-row.xlsx'));
  return (damages) =>
    zip({ ...parts, [path]: String(ofBytes(parts[path])(damages)) }, { level: 0 });
}

const SPARSE_ARFF =
  "@relation r\n@attribute 'a b' real\n@attribute c real\n@attribute k {x,'y z'}\n@data\n{0 1,2 'y z'}\n{1 2}\n3,?,x % c\n";

const transposed = (bytes) => matrix(bytes, { transpose: true });

// A damaged text can still be text, and what is then wrong is its data.
const [BINARY, TEXT] = [['ERR_FILE'], ['ERR_FILE', 'ERR_INVALID_DATA']];
const TARGETS = [
  ['ZIP', ofFile('hidden-sheet.xlsx'), BINARY],
  ['gzip', ofBytes(gzipSync(fixtureBytes('sentinel.csv'))), BINARY],
  ['a sheet', ofPart('xl/worksheets/sheet1.xml'), TEXT],
  ['the list of sheets', ofPart('xl/workbook.xml'), TEXT],
  ['styles', ofPart('xl/styles.xml'), TEXT],
  ['SAS transport', ofBytes(SAS_SAMPLE), TEXT],
  ['ARFF', ofFile('label-first.arff'), TEXT],
  ['sparse ARFF', ofBytes(SPARSE_ARFF), TEXT],
  ['LIBSVM', ofBytes('1 qid:1 1:0.5 3:2 # c\n-1 2:1e-3\n1 1:4 2:5\n'), TEXT],
  ['GenSVM', ofBytes('3\n2\n0.5 1 1\n2 3 2\n4 5.5 1\n'), TEXT],
  ...[
    'long-codes',
    'lab-mix',
    'lod-row',
    'remark-columns',
    'flag-columns',
    'year-month',
    'date-time',
  ].map((name) => [name, ofFile(`${name}.csv`), TEXT]),
];

/** Defines a test for each format: a damaged file gives a sound result, or an error of our own. */
function testDamagedFiles({ seed, numRuns }) {
  test.each(TARGETS)('%s', (name, make, codes) => {
    const damages = fc.array(damage, { minLength: 1, maxLength: 3 });
    const holds = async (chosen, read) => {
      const bytes = make(chosen);
      const outcome = await read(bytes).catch((error) => error);
      if (outcome instanceof GensvmPcpError) {
        const isStillBinary = /^(?:504b0304|1f8b)/.test(Buffer.from(bytes).toString('hex', 0, 4));
        expect(isStillBinary ? codes : TEXT).toContain(outcome.code);
        expect(outcome.message).not.toMatch(/undefined|NaN|\[object/);
      } else if (outcome.stack) throw outcome;
      else {
        const { rows, columns } = outcome.x ?? outcome.matrix;
        expect(rows * columns).toBeGreaterThan(0);
        expect((outcome.y ?? outcome.rowNames ?? outcome.dates)?.length ?? rows).toBe(rows);
      }
    };
    const readers =
      name === 'LIBSVM'
        ? [dataset]
        : codes === BINARY
          ? [matrix]
          : [matrix, matrix, dataset, transposed];
    return fc.assert(fc.asyncProperty(damages, fc.constantFrom(...readers), holds), {
      seed,
      numRuns,
    });
  });
}

module.exports = { testDamagedFiles };
