import { inSlices, Pacer } from '../../base/pacing';
import type { Reading } from '../request/reading';
import type { DataSource, FileFormat, ReadOptions, RowSource, TextBlock } from '../request/types';
import { estimateLines, openBytes, peek, type Bytes } from '../text/bytes';
import { countLines, readText } from '../text/decode';
import { looksLikeArff, readArff } from './arff';
import { readDelimited } from './delimited';
import { looksLikeGensvm, readGensvmFormat } from './gensvm-format';
import { looksLikeLibsvm } from './libsvm';
import { looksLikeSasTransport, readSasTransport } from './sas-transport';
import { readWorkbook } from './workbook/workbook';

export type Content =
  { format: 'libsvm'; blocks: AsyncIterable<TextBlock> } | { format: 'table'; rows: RowSource };

const OTHER_KINDS: Array<[signature: RegExp, advice: string]> = [
  [/^\xd0\xcf.\xe0\xa1\xb1/, 'an old or password-protected Excel file; save it as .xlsx or CSV'],
  [/^(?:BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf)/, 'compressed; unpack it first'],
  [/^(?:%PDF|\x89HDF|\x93NUMPY|RD[XA]\d\n)/, 'not a table in text; save it as CSV'],
  [
    /^(?:\*\*COMPRESSED\*\*|\0{12}\xc2\xea\x81\x60|\$FL[23]|<stata_dta>)/,
    "in a statistics package's own format; save it as CSV or a SAS transport file (XPORT)",
  ],
  [/^\s*(?:\{\s*"|\[\s*[[{])/, 'JSON, which readTable reads'],
  [/^PAR1/, 'Parquet, which readTable reads'],
  [/^\s*<(?:\?xml|!doctype|html)/i, 'HTML or XML, not a table; save it as CSV'],
];

function textFormat(start: string): FileFormat {
  if (looksLikeArff(start)) return 'arff';
  if (looksLikeGensvm(start)) return 'gensvm';
  return looksLikeLibsvm(start) ? 'libsvm' : 'csv';
}

// The content decides, never the name: exports are often misnamed, and streams have no name.
export async function identify(
  bytes: Bytes,
  options: ReadOptions,
  reading: Reading,
): Promise<Content> {
  const signature = bytes.start.toString('latin1', 0, 64);
  const other = OTHER_KINDS.find(([pattern]) => pattern.test(signature));
  if (other) throw reading.fileError(`is ${other[1]}`);
  if (options.format === 'xlsx' || signature.startsWith('PK\x03\x04')) {
    reading.options.format = 'xlsx';
    return { format: 'table', rows: await readWorkbook(bytes, options, reading) };
  }
  if (options.sheet !== undefined) throw reading.optionError('only a workbook has sheets');
  if (options.format === 'xpt' || looksLikeSasTransport(signature)) {
    reading.options.format = 'xpt';
    return { format: 'table', rows: await readSasTransport(bytes, reading) };
  }

  let length = 0;
  const enough = (block: TextBlock): boolean => {
    length += block.text.length;
    // An ARFF file may start with pages of comments.
    if (length < 1e6 && !/^\s*[^\s%]/m.test(block.text)) return false;
    return block.line + countLines(block.text) > (length > 1e6 ? 12 : 100);
  };
  const { head, all } = await peek(
    readText(bytes, options.encoding, reading, options.defaults?.encoding),
    enough,
  );
  const pacer = new Pacer();
  const start = head.map((block) => block.text).join('');
  if (start.trim() === '') throw reading.dataError('the file is empty');

  if (pacer.isDue()) await pacer.pause();
  const format = options.format ?? textFormat(start);
  reading.options.format = format === 'tsv' ? 'csv' : format;
  if (format === 'libsvm') return { format, blocks: all };
  if (format === 'arff') return { format: 'table', rows: await readArff(all, reading) };
  if (format === 'gensvm') return { format: 'table', rows: readGensvmFormat(all, start, reading) };
  const delimiter = options.delimiter ?? (format === 'tsv' ? '\t' : undefined);
  const firstLines = `${start.split('\n', 200).join('\n')}\n`;
  if (pacer.isDue()) await pacer.pause();
  const rows = await inSlices(readDelimited(all, firstLines, { ...options, delimiter }, reading));
  return { format: 'table', rows: { ...rows, expectedRows: estimateLines(bytes) } };
}

/** Opens a file of any format, hands it to `read`, and closes it whatever happens. */
export async function withContent<T>(
  source: DataSource,
  options: ReadOptions,
  reading: Reading,
  read: (content: Content) => Promise<T>,
): Promise<T> {
  const bytes = await openBytes(source, reading);
  try {
    return await reading.refusingAll(async () => read(await identify(bytes, options, reading)));
  } finally {
    await bytes.close();
  }
}
