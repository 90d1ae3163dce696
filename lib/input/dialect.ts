import type { Dialect } from '../table/dialect';
import { listOf, nullable, oneOf, rule, text, type Check } from './checks';
import { readOptions } from './options';

export const dialectSchema = {
  encoding: text,
  delimiter: rule<string>(
    'one character, other than a quote or a line end',
    (value) => typeof value === 'string' && /^[^"\r\n\ufeff]$/.test(value),
  ),
  quote: oneOf(['"', "'", false]),
  escape: oneOf(['\\']),
  decimal: oneOf(['.', ',']),
  missing: listOf(
    rule<string | number>(
      'a string or a number',
      (value) => typeof value === 'string' || Number.isFinite(value),
    ),
  ),
  dateOrder: oneOf(['dmy', 'mdy', 'ymd']),
};

const schema = {
  ...dialectSchema,
  format: oneOf(['csv', 'xlsx', 'libsvm', 'gensvm', 'arff', 'xpt', 'json', 'parquet']),
  header: rule<number | false>(
    'a line number or false',
    (value) => value === false || Number.isInteger(value),
  ),
  sheet: text,
};

export const readDialect: Check<Dialect | null> = nullable((value, path) =>
  readOptions(value, schema, path),
);
