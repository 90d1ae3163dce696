const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { Readable } = require('node:stream');
const { strToU8, zipSync } = require('fflate');

/** A folder that is removed after the test file. `write` returns the new file's path. */
function scratchFolder() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'gensvm-pcp-'));
  afterAll(() => fs.rmSync(folder, { recursive: true, force: true }));
  const at = (name) => path.join(folder, name);
  const write = (name, content) => {
    fs.writeFileSync(at(name), content);
    return at(name);
  };
  return { folder, at, write, read: (name) => fs.readFileSync(at(name), 'utf8') };
}

/** Text or bytes as a stream, in pieces of `size` bytes. */
function streamOf(content, size = Infinity) {
  const bytes = Buffer.from(content);
  const pieces = [];
  for (let at = 0; at < bytes.length; at += size) pieces.push(bytes.subarray(at, at + size));
  return Readable.from(pieces);
}

function cellXml(value, reference) {
  if (value === null) return '';
  if (value instanceof Date) return `<c r="${reference}" s="1"><v>${value / 864e5 + 25569}</v></c>`;
  if (typeof value === 'number') return `<c r="${reference}"><v>${value}</v></c>`;
  if (typeof value === 'boolean') return `<c r="${reference}" t="b"><v>${Number(value)}</v></c>`;
  const text = value.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  return `<c r="${reference}" t="inlineStr"><is><t>${text}</t></is></c>`;
}

/** The bytes of an .xlsx file, from `{ sheetName: rows }`. */
function workbook(sheets) {
  const base = 'http://schemas.openxmlformats.org';
  const main = `xmlns="${base}/spreadsheetml/2006/main"`;
  const relations = `${base}/officeDocument/2006/relationships`;
  const each = (toXml) =>
    Object.keys(sheets)
      .map((name, i) => toXml(name, i + 1))
      .join('');
  const parts = {
    'xl/workbook.xml': `<workbook ${main} xmlns:r="${relations}"><sheets>${each(
      (name, n) => `<sheet name="${name}" sheetId="${n}" r:id="rId${n}"/>`,
    )}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships xmlns="${base}/package/2006/relationships">${each(
      (_, n) =>
        `<Relationship Id="rId${n}" Type="${relations}/worksheet" Target="worksheets/sheet${n}.xml"/>`,
    )}<Relationship Id="s" Type="${relations}/styles" Target="styles.xml"/></Relationships>`,
    'xl/styles.xml': `<styleSheet ${main}><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>`,
  };
  Object.values(sheets).forEach((rows, sheet) => {
    const xml = rows.map((row, i) => {
      const cells = row.map((value, j) => cellXml(value, `${String.fromCharCode(65 + j)}${i + 1}`));
      return `<row r="${i + 1}">${cells.join('')}</row>`;
    });
    parts[`xl/worksheets/sheet${sheet + 1}.xml`] =
      `<worksheet ${main}><sheetData>${xml.join('')}</sheetData></worksheet>`;
  });
  return zipSync(
    Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])),
  );
}

module.exports = { scratchFolder, streamOf, workbook };
