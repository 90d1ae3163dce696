import { formatValue, formatCount } from '../../base/format';
import type { Chart } from '../drawing/chart';
import { PHONE_WIDTH, toPhoneSVG, widthOf } from '../drawing/narrow';

const MAX_TABLE_ROWS = 2000;
/** A longer table scrolls in a box, which on a phone gives no sign of the rows that it hides. */
const MAX_OPEN_ROWS = 60;

const STYLE = `
body { font: 15px/1.5 Helvetica, Arial, sans-serif; color: #222; background: #fff; max-width: 1000px; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.6rem; margin-bottom: 0.3rem; overflow-wrap: anywhere; }
h2 { font-size: 1.15rem; margin-top: 2rem; border-bottom: 1px solid #ddd; }
p, li { max-width: 46rem; overflow-wrap: anywhere; }
figure { margin: 1rem 0; break-inside: avoid; overflow-x: auto; }
figure svg { display: block; max-width: 100%; height: auto; }
.narrow { display: none; }
figcaption { font-size: 13px; padding-left: 12px; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 0.1rem 1.5rem; }
dt { color: #555; }
dd { margin: 0; overflow-wrap: anywhere; }
.warnings { background: #fff4e0; border-left: 4px solid #e69f00; padding: 0.6rem 1rem 0.6rem 2rem; }
footer { margin-top: 2.5rem; padding-top: 0.5rem; border-top: 1px solid #ddd; color: #555; font-size: 13px; overflow-wrap: anywhere; }
summary { cursor: pointer; padding: 0.25rem 0; overflow-wrap: anywhere; }
.long { max-height: 34rem; }
.table { overflow: auto; width: fit-content; max-width: 100%; }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 0.15rem 0.7rem; text-align: right; white-space: nowrap; }
th { position: sticky; top: 0; background: #eee; }
.wide td { white-space: normal; min-width: 4.5rem; }
.named td:first-child { white-space: normal; overflow-wrap: anywhere; }
tr:nth-child(even) { background: #f8f8f8; }
tr.best { background: #dcecf7; font-weight: 700; }
@media screen { figure svg { min-width: calc(0.88 * var(--drawn)); } }
@media screen and (max-width: 720px) {
  body { font-size: 16px; margin: 1rem auto; padding: 0 0.6rem; }
  h1 { font-size: 1.35rem; }
  dl { grid-template-columns: fit-content(45%) 1fr; gap: 0.1rem 0.8rem; }
  th, td { padding: 0.2rem 0.4rem; }
  th { white-space: normal; vertical-align: bottom; }
    .wide > svg, .wide > .table { display: none; }
  td { white-space: normal; }
  .narrow { display: block; }
  .narrow svg { width: calc(1.25 * var(--drawn)); }
}
@media print { .long { max-height: none; } figcaption { display: none; } }
`;

export function escape(value: unknown): string {
  const text = formatValue(value);
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export const paragraph = (text: string): string => `<p>${escape(text)}</p>`;

export const footer = (text: string): string => `<footer>${escape(text)}</footer>`;

/** A heading over its parts, or nothing if they are all empty. */
export function section(title: string, ...parts: string[]): string {
  return parts.some(Boolean) ? `<h2>${escape(title)}</h2>\n${parts.join('\n')}` : '';
}

export function bullets(items: readonly string[], className = 'notes'): string {
  if (items.length === 0) return '';
  return `<ul class="${className}">${items.map((item) => `<li>${escape(item)}</li>`).join('')}</ul>`;
}

function describeFact(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const isShortList =
    Array.isArray(value) && value.length <= 30 && value.every((item) => typeof item !== 'object');
  return isShortList ? value.map(formatValue).join(', ') : 'given in detail';
}

/** Names and values. Those with no value are left out. */
export function facts(values: object): string {
  const entries = Object.entries(values).filter(
    ([, value]) => value !== null && value !== undefined,
  );
  const items = entries.map(
    ([name, value]) => `<dt>${escape(name)}</dt><dd>${escape(describeFact(value))}</dd>`,
  );
  return items.length > 0 ? `<dl>${items.join('')}</dl>` : '';
}

export function table(
  header: readonly unknown[],
  rows: ReadonlyArray<readonly unknown[]>,
  firstIsBest = false,
): string {
  if (rows.length === 0) return '';
  const cells = (tag: string, row: readonly unknown[]): string =>
    row.map((cell) => `<${tag}>${escape(cell)}</${tag}>`).join('');
  const body = rows
    .slice(0, MAX_TABLE_ROWS)
    .map(
      (row, i) => `<tr${firstIsBest && i === 0 ? ' class="best"' : ''}>${cells('td', row)}</tr>`,
    );
  const cut =
    rows.length > MAX_TABLE_ROWS
      ? paragraph(`The first ${formatCount(MAX_TABLE_ROWS)} of ${formatCount(rows.length)} rows.`)
      : '';
  const classes = rows.length > MAX_OPEN_ROWS ? 'table long' : 'table';
  return `<div class="${classes}" tabindex="0"><table><thead><tr>${cells('th', header)}</tr></thead><tbody>\n${body.join('\n')}\n</tbody></table></div>${cut}`;
}

/** A table with a column for each of several things. A phone gets a folded table for each instead. */
export function sideBySide(
  first: string,
  names: readonly string[],
  rows: ReadonlyArray<readonly unknown[]>,
  about: string,
): string {
  const folded = names.map(
    (name, k) =>
      `<details><summary>${escape(name)}</summary>${table(
        [first, about],
        rows.map((row) => [row[0], row[k + 1]]),
      )}</details>`,
  );
  return `<div class="wide">${table([first, ...names], rows)}<div class="narrow">${folded.join('\n')}</div></div>`;
}

/** The plot, a version of it for narrow screens, and a link that saves it as a file of its own. */
export async function figure(chart: Chart, fileName: string): Promise<string> {
  const svg = await chart.toSVG();
  const address = `data:image/svg+xml;base64,${Buffer.from(svg).toString('base64')}`;
  const link = `<figcaption><a download="${fileName}.svg" href="${address}">Save as SVG</a></figcaption>`;
  const sized = (drawing: string): string => `style="--drawn: ${widthOf(drawing)}px"`;
  if (widthOf(svg) <= PHONE_WIDTH) return `<figure ${sized(svg)}>${svg}${link}</figure>`;
  const narrow = await toPhoneSVG(chart);
  return `<figure class="wide" ${sized(svg)}>${svg}<div class="narrow" ${sized(narrow)}>${narrow}</div>${link}</figure>`;
}

/** A page with no script. Its policy forbids every request, and its icon spares the usual one. */
export function page(title: string, parts: readonly string[]): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${escape(title)}</title>
<style>${STYLE}</style>
</head>
<body>
<h1>${escape(title)}</h1>
${parts.filter(Boolean).join('\n')}
</body>
</html>
`;
}
