// Draws the figure in the docs: node scripts/draw-figures.js path/to/vehicle.train
const { writeFile } = require('node:fs/promises');
const path = require('node:path');
const { gensvmGrid, readDataset } = require('gensvm-pcp');
const { plotGrid } = require('gensvm-pcp/plot');

/** @param {string} file */
async function draw(file) {
  const { x, y } = await readDataset(file);
  const chart = plotGrid(await gensvmGrid(x, y, { paramGrid: 'full' }));
  await writeFile(path.join(__dirname, '../docs/images/grid.svg'), await chart.toSVG());
}

void draw(process.argv[2]);
