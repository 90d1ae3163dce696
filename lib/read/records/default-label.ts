import { option, quoteAll } from '../../base/wording';
import { likeliestFirst, LIKELY_LABEL } from '../../table/roles/label';
import { isRemarks } from '../../table/roles/plain';
import type { Reading } from '../request/reading';
import type { Column } from '../request/types';
import type { ColumnInfo, Columns } from '../table/columns';
import { defaultLabel } from '../table/roles';
import { nameOf } from './table-columns';

function looksMeasured({ cells }: ColumnInfo): boolean {
  const distinct = new Set(cells).size;
  const hasFractions = cells.some((cell) => /[.,]\d*[1-9]/.test(cell));
  return hasFractions ? distinct > 2 : distinct > Math.min(cells.length / 2, 30);
}

/**
 * The label of a table whose last column, the usual one, holds numbers while others hold texts.
 * Undefined where the usual rule is to decide.
 */
export function labelAmongTexts(columns: Columns, reading: Reading): Column | undefined {
  const isText = (one: ColumnInfo): boolean =>
    one.kind === 'text' && !columns.identifies(one) && !isRemarks(one);
  const texts = columns.available().filter(isText);
  if (texts.length === 0 || columns.all.some(({ declared }) => declared === 'nominal'))
    return undefined;
  const stated = texts.filter(({ name }) => LIKELY_LABEL.test(name));
  const last = stated.length > 0 ? columns.available().at(-1) : defaultLabel(columns, reading);
  if (last?.kind !== 'number' || LIKELY_LABEL.test(last.name)) return undefined;
  if (!looksMeasured(last) && stated.length === 0) return undefined;
  if (texts.length === 1 && looksMeasured(last)) {
    reading.note(`The label is taken to be ${texts[0].title}, the only column of text.`);
    return texts[0].index;
  }
  const candidates = [...texts, ...(looksMeasured(last) ? [] : [last])].map(nameOf);
  throw reading.dataError(
    `the label could be any of ${quoteAll(likeliestFirst(candidates))}; name it with ${option('label')}`,
  );
}
