const { readDataset } = require('gensvm-pcp');
const { scratchFolder, streamOf } = require('../support/files');

const scratch = scratchFolder();

describe('a line reads the same among the first rows and far below them', () => {
  const filler = (count) => Array.from({ length: count }, (_, i) => `W${i},1.5,2.5,kind`);
  const LINES = [
    'A,-0,1e-3,kind',
    'A, 1. , .5 ,kind ',
    '"A","1.25","-2","x, y"',
    'A,+3,0.12345678901234567,"say ""x"""',
    'A,NA,,é',
    'A,12%,"1,234.5","two\nlines"',
    'A,1e400,1,kind',
    'A,1e,1,kind',
    'A,1.2.3,1,kind',
    'A,1,2',
    'A,1,2,kind,,',
    'A,1,2,kind,3',
    'A,"1"x,2,kind',
    '',
    ',,,',
    '# a comment',
    'name,a,b,class',
    'Total,1,2,',
    'Source: a survey,,,',
  ];

  test.each([',', ';', ' '])('between %j', async (delimiter) => {
    const outcome = async (lines) => {
      const text = ['name,a,b,class', ...lines]
        .join('\n')
        .replace(/"[^"]*"|,/g, (part) => (part === ',' ? delimiter : part));
      // Pieces this small end the sample after a block or two.
      const data = await readDataset(streamOf(text, 2000), {
        delimiter,
      }).catch((error) => error);
      return data.x
        ? [data.x.to2DArray().slice(-3), data.y.slice(-3), data.rowNames.slice(-3)]
        : data.message.replace(/line \d+/, '');
    };
    for (const line of LINES) {
      const ending = ['X1,1,2,kind', 'X2,1,2,kind', 'X3,3,4,kind', line];
      expect([line, await outcome([...filler(1250), ...ending])]).toEqual([
        line,
        await outcome([...filler(8), ...ending]),
      ]);
    }
  });
});

test.each([
  ['as many rows as', 0],
  ['more rows than', 500],
])('a large file with %s its start suggests', async (_, longRows) => {
  const row = (i) =>
    `${i % 97},,${`${i % 7}${i < longRows ? '.00000000' : ''},`.repeat(15)}${i % 2}`;
  const rows = Array.from({ length: longRows ? 130_000 : 35_000 }, (_, i) => row(i));
  const header = `a,,${[...'bcdefghijklmnop']},class`;
  const { x } = await readDataset(scratch.write('large.csv', `${header}\n${rows.join('\n')}\n`));
  expect([x.rows, x.columns]).toEqual([rows.length, 16]);
  expect(rows.findIndex((_, i) => x.get(i, 0) !== i % 97 || x.get(i, 15) !== i % 7)).toBe(-1);
});
