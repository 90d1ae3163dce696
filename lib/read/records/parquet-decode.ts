import { GensvmPcpError, messageOf } from '../../base/errors';
import { isDate } from '../../base/guards';
import { option } from '../../base/wording';
import { MACHINE_ROOM } from '../../input/table';
import { requireMemory } from '../../machine/limits';
import { timeIn } from '../../table/cells/dates';
import { RawColumnBuilder } from '../../table/gather/raw-column';
import type { RawTable } from '../../table/gather/record-collector';
import { placesOf } from '../../table/match/columns';
import type { Column } from '../request/types';
import type { FileMetaData, SchemaTree } from 'hyparquet' with { 'resolution-mode': 'import' };

export interface ParquetRequest {
  file: ArrayBuffer;
  /** These are never decoded. */
  ignore: readonly Column[];
}

export type Reply = { table: RawTable } | { failure: string; isLimit: boolean };

const WAY_OUT = 'save a sample of its rows';
const PER_MILLISECOND = { MILLIS: 1, MICROS: 1e3, NANOS: 1e6 };

/** What pandas notes of a table, beyond Parquet's own types. */
interface PandasFacts {
  index_columns?: unknown[];
  columns?: { field_name?: string; metadata?: { timezone?: string } | null }[];
}

function pandasFacts({ key_value_metadata: pairs }: FileMetaData): PandasFacts {
  try {
    return (
      (JSON.parse(
        pairs?.find(({ key }) => key === 'pandas')?.value ?? '{}',
      ) as PandasFacts | null) ?? {}
    );
  } catch {
    return {};
  }
}

/** Writes a moment as the zone's clock time, with its offset. */
function inZone(zone: string): (value: unknown) => unknown {
  const format = /^[-+]/.test(zone)
    ? null
    : new Intl.DateTimeFormat('en', { timeZone: zone, timeZoneName: 'longOffset' });
  return (value) => {
    if (!isDate(value)) return value;
    const offset = /[-+]\d\d:\d\d/.exec(format?.format(value) ?? zone)?.[0] ?? '+00:00';
    const shift = -timeIn(`1970-01-01T00:00${offset}`);
    return new Date(value.getTime() + shift).toISOString().replace(/(?:\.000)?Z/, offset);
  };
}

function converterFor(
  { element }: SchemaTree,
  zone: string | undefined,
): (value: unknown) => unknown {
  const { logical_type: logical, converted_type: converted } = element;
  const unit =
    logical?.type === 'TIME' ? logical.unit : /^TIME_(MILLIS|MICROS)$/.exec(converted ?? '')?.[1];
  if (!unit) return zone && zone !== 'UTC' ? inZone(zone) : (value) => value;
  const divisor = PER_MILLISECOND[unit as keyof typeof PER_MILLISECOND];
  return (value) =>
    value === null || value === undefined
      ? null
      : new Date(Number(value) / divisor).toISOString().slice(11, 23).replace('.000', '');
}

const flattened = ({ element, children }: SchemaTree): FileMetaData['schema'] => [
  element,
  ...children.flatMap(flattened),
];
const leavesOf = ({ children }: SchemaTree): number =>
  children.reduce((sum, child) => sum + leavesOf(child), 0) || 1;

async function decode({ file, ignore }: ParquetRequest): Promise<RawTable> {
  const { parquetMetadata, parquetRead, parquetSchema } = await import('hyparquet');
  const whole = parquetMetadata(file);
  const groups = whole.row_groups;
  const rows = groups.reduce((sum, group) => sum + Number(group.num_rows), 0);
  if (rows !== Number(whole.num_rows)) throw new Error('its counts of rows disagree');
  const trees = parquetSchema(whole).children;
  const names = trees.map(({ element }) => element.name);
  if (new Set(names).size < names.length) throw new Error('two columns have one name');
  // A small file can stand for a vast table.
  MACHINE_ROOM.forTable(rows, names.length);
  for (const group of groups) requireMemory(Number(group.total_byte_size), 'a row group', WAY_OUT);
  // The library reads Snappy by itself. The others' package reserves gigabytes of addresses as it loads.
  const isPlain = groups.every(({ columns }) =>
    columns.every(({ meta_data }) => /^(?:UNCOMPRESSED|SNAPPY)$/.test(meta_data?.codec ?? '')),
  );
  const compressors = isPlain ? undefined : await otherCompressors();
  const pandas = pandasFacts(whole);
  const zones = new Map(pandas.columns?.map((one) => [one.field_name, one.metadata?.timezone]));
  const ignored = new Set(
    ignore.map((one) =>
      typeof one === 'number' ? names.at(one) : names[placesOf([one], names)[0]],
    ),
  );

  const columns: RawTable['columns'] = [];
  let leaf = 0;
  for (const tree of trees) {
    const { name } = tree.element;
    const builder = new RawColumnBuilder(name, MACHINE_ROOM);
    const [first, end] = [leaf, (leaf += leavesOf(tree))];
    const isReadable = tree.element.converted_type !== 'INTERVAL';
    const convert = converterFor(tree, zones.get(name));
    const schema = [{ ...whole.schema[0], num_children: 1 }, ...flattened(tree)];
    let rowStart = 0;
    // One column of one row group at a time bounds what the library holds, and what it looks through.
    for (const group of isReadable && !ignored.has(name) ? groups : []) {
      const row_groups = [{ ...group, columns: group.columns.slice(first, end) }];
      const metadata = { ...whole, schema, row_groups, num_rows: group.num_rows };
      const chunks: { rowStart: number; columnData: ArrayLike<unknown> }[] = [];
      await parquetRead({
        file,
        metadata,
        compressors,
        onChunk: (chunk) => void chunks.push(chunk),
      });
      const count = chunks.reduce((sum, { columnData }) => sum + columnData.length, 0);
      if (count !== Number(group.num_rows)) throw new Error(`the column ${name} lacks rows`);
      for (const { rowStart: at, columnData } of chunks) {
        for (let i = 0; i < columnData.length; i++)
          builder.set(rowStart + at + i, convert(columnData[i]));
      }
      rowStart += count;
    }
    const column = builder.finish(rows);
    if (!isReadable)
      column.flaw = {
        problem: `intervals cannot be read; leave the column out with ${option('ignore')}`,
        row: 0,
      };
    columns.push(column);
  }
  const [index, ...others] = pandas.index_columns ?? [];
  return {
    rows,
    columns,
    index: typeof index === 'string' && others.length === 0 ? index : undefined,
  };
}

async function otherCompressors() {
  return (await import('hyparquet-compressors')).compressors;
}

export function decodeParquet(request: ParquetRequest): Promise<Reply> {
  return decode(request).then(
    (table) => ({ table }),
    (error: unknown) => ({
      failure: messageOf(error),
      isLimit:
        error instanceof GensvmPcpError
          ? error.code === 'ERR_LIMIT'
          : /memory|allocation failed/i.test(messageOf(error)),
    }),
  );
}
