import { isRecord, listOf, oneOf, rule, text } from '../../input/checks';
import { FORMATS, type Column, type DataSource } from './types';

const isColumn = (value: unknown): boolean => typeof value === 'string' || Number.isInteger(value);

export const column = rule<Column>('a name or an index', isColumn);

export const dataSource = rule<DataSource>('a file path, a file URL or a stream', (value) => {
  if (typeof value === 'string') return value !== '' && !value.includes('\0');
  if (typeof value !== 'object' || value === null) return false;
  return Symbol.asyncIterator in value || (!isRecord(value) && (value as URL).protocol === 'file:');
});

export const readSchema = {
  format: oneOf(FORMATS),
  encoding: text,
  delimiter: rule<string>(
    'one character, other than a quote or a line end',
    (value) => typeof value === 'string' && /^[^"\r\n\ufeff]$/.test(value),
  ),
  decimal: oneOf(['.', ',']),
  header: rule<boolean | number>(
    'true, false or a line number from 1',
    (value) => typeof value === 'boolean' || (Number.isInteger(value) && (value as number) > 0),
  ),
  sheet: column,
  rowNames: rule<Column | false>(
    'a name, an index or false',
    (value) => value === false || isColumn(value),
  ),
  ignore: listOf(column),
  missing: listOf(
    rule<string | number>(
      'a string or a number',
      (value) => typeof value === 'string' || Number.isFinite(value),
    ),
  ),
};
