// Draws a figure of the docs: node scripts/draw-figures.js grid vehicle.train | patterns queens.csv | sources Baltimore_con.txt | speed
const { readFile, writeFile } = require('node:fs/promises');
const path = require('node:path');
const { apportion, findPatterns, gensvmGrid, readDataset, readMatrix } = require('gensvm-pcp');
const { plotGrid, plotPatterns, plotSources } = require('gensvm-pcp/plot');
const { render } = require('../dist/plot/drawing/renderer');

const docs = path.join(__dirname, '../docs');

/** @param {string} file */
async function drawGrid(file) {
  const { x, y } = await readDataset(file);
  const chart = plotGrid(await gensvmGrid(x, y, { paramGrid: 'full' }));
  await writeFile(path.join(docs, 'images/grid.svg'), await chart.toSVG());
}

/** @param {string} file */
async function drawQueens(file) {
  const result = await findPatterns(await readMatrix(file, { from: '2015-01-01' }));
  const chart = plotPatterns(result);
  chart.title = {
    .../** @type {object} */ (chart.title),
    text: 'Sources of fine particles in Queens, New York',
  };
  await writeFile(path.join(docs, 'images/patterns.svg'), await chart.toSVG());
}

/** @param {string} file */
async function drawBaltimore(file) {
  const uncertainties = await readMatrix(file.replace('_con', '_unc'));
  const chart = plotSources(
    await apportion(await readMatrix(file), { uncertainties, total: 'PM2.5' }),
  );
  chart.vconcat = /** @type {unknown[]} */ (chart.vconcat).slice(0, 3);
  chart.title = {
    .../** @type {object} */ (chart.title),
    text: 'The three largest sources of fine particles in Baltimore',
  };
  await writeFile(path.join(docs, 'images/sources.svg'), await chart.toSVG());
}

/** From the table of the page that shows it, so that the figures stand in one place. */
async function drawSpeed() {
  const page = await readFile(path.join(docs, 'performance.md'), 'utf8');
  const rows = page.matchAll(/^\| (GenSVM|PCP) \| (\S+) \|.* (\d[\d,]*)× \|[^|]*\|$/gm);
  const values = [...rows].map(([, family, workload, times]) => ({
    family,
    workload,
    times: Number(times.replace(',', '')),
  }));
  const svg = await render({
    background: 'white',
    width: 480,
    data: { values },
    encoding: {
      x: {
        field: 'times',
        type: 'quantitative',
        title: 'Times faster than the original, on one core',
        scale: { type: 'log', domain: [1, 3000], nice: false },
        axis: { values: [1, 10, 100, 1000] },
      },
      y: { field: 'workload', type: 'nominal', sort: null, title: null },
    },
    layer: [
      {
        mark: { type: 'circle', size: 90, opacity: 1 },
        encoding: {
          color: { field: 'family', title: null, scale: { range: ['#0072b2', '#d55e00'] } },
        },
      },
      { mark: { type: 'text', align: 'left', dx: 9 }, encoding: { text: { field: 'times' } } },
    ],
  });

  await writeFile(path.join(docs, 'images/speed.svg'), svg);
}

/** @type {Record<string, (file: string) => Promise<void>>} */
const FIGURES = { grid: drawGrid, patterns: drawQueens, sources: drawBaltimore, speed: drawSpeed };

const [name, file] = process.argv.slice(2);
if (Object.hasOwn(FIGURES, name)) void FIGURES[name](file);
else
  console.error(
    'Name a figure: grid vehicle.train, patterns queens.csv, sources Baltimore_con.txt, or speed',
  );
