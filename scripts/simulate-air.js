// Writes examples/air.csv: two made-up years of fine particles, as a lab would export them.
const { writeFileSync } = require('node:fs');
const path = require('node:path');
const { RGenerator } = require('../dist/random/generator');

const SAMPLES = 243;
const DAYS_APART = 3;
const NOISE = 0.15;
const GAPS = 0.03;

/** In µg/m³: what traffic, dust and sea salt add to the average sample. */
const SPECIES = {
  EC: [0.6, 0.01, 0],
  OC: [1.6, 0.2, 0.05],
  Cu: [0.005, 0.0003, 0],
  Zn: [0.02, 0.001, 0],
  Fe: [0.04, 0.06, 0],
  Al: [0.001, 0.05, 0],
  Si: [0.005, 0.14, 0],
  Ti: [0.0003, 0.004, 0],
  Ca: [0.01, 0.05, 0.006],
  K: [0.015, 0.02, 0.006],
  Na: [0.003, 0.005, 0.15],
  Cl: [0.004, 0, 0.2],
  Mg: [0, 0.005, 0.018],
};
/** The day of the year on which each source peaks. */
const PEAKS = [15, 190, 300];
/** @type {Record<string, number>} */
const LIMITS = { Cu: 0.0015, Ti: 0.001 };
/** @type {Record<string, Record<string, number>>} */
const EVENTS = {
  '2022-07-05': { K: 0.9, Cu: 0.04 },
  '2023-02-15': { Zn: 0.4 },
  '2023-07-06': { K: 0.5 },
};

const random = new RGenerator(1);
const lines = Array.from({ length: SAMPLES }, (_, sample) => {
  const day = 3 + DAYS_APART * sample;
  const date = new Date(Date.UTC(2022, 0, day)).toISOString().slice(0, 10);
  const strengths = PEAKS.map((peak) =>
    Math.exp(0.5 * Math.cos((2 * Math.PI * (day - peak)) / 365) + 0.6 * random.normal() - 0.25),
  );
  const cells = Object.entries(SPECIES).map(([name, profile]) => {
    const mixed = profile.reduce((sum, part, k) => sum + part * strengths[k], 0);
    const event = EVENTS[date]?.[name] ?? 0;
    const value = mixed * Math.exp(NOISE * random.normal()) + event;
    if (random.uniform() < GAPS && !event) return '';
    return value < LIMITS[name] ? `<${LIMITS[name]}` : Number(value.toPrecision(3));
  });
  return [date, ...cells];
});
const table = [['Date', ...Object.keys(SPECIES)], ...lines];
writeFileSync(
  path.join(__dirname, '../examples/air.csv'),
  table.map((cells) => `${cells.join()}\n`).join(''),
);
