import { isBytes, isRecord } from '../../base/guards';
import { listOf, oneOf, rule } from '../../input/checks';
import { dialectSchema, readDialect } from '../../input/dialect';
import { FORMATS, type Column, type DataSource } from './types';

const isColumn = (value: unknown): boolean => typeof value === 'string' || Number.isInteger(value);

export const column = rule<Column>('a name or an index', isColumn);

export const dataSource = rule<DataSource>(
  'a file path, a file URL, bytes or a stream',
  (value) => {
    if (typeof value === 'string') return value !== '' && !value.includes('\0');
    if (typeof value !== 'object' || value === null) return false;
    return (
      isBytes(value) ||
      Symbol.asyncIterator in value ||
      (!isRecord(value) && (value as URL).protocol === 'file:')
    );
  },
);

export const readSchema = {
  format: oneOf(FORMATS),
  ...dialectSchema,
  defaults: readDialect,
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
};
