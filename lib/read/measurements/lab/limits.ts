import { inSlices } from '../../../base/pacing';
import { inRanges } from '../../../base/steps';
import { requireMemory } from '../../../machine/limits';
import { allocate } from '../../../native/allocate';
import { withoutLimitSign } from '../../../table/cells/kinds';
import type { LimitRow } from '../../rows/limit-rows';
import type { ValueReader } from '../../table/value-reader';
import type { ReadMatrixOptions } from '../types';
import type { Analyte } from './non-detects';
import { meansQuantification } from './qualifiers';

/** The limit that the `lod` option gives to each analyte, which `find` knows by its name. */
export function givenLimits<T>(
  lod: ReadMatrixOptions['lod'],
  find: (name: string) => T,
): (analyte: T) => Pick<Analyte, 'detection' | 'quantification'> {
  const byName = new Map(Object.entries(lod ?? {}).map(([name, limit]) => [find(name), limit]));
  return (analyte) => {
    const limit = typeof lod === 'number' ? lod : byName.get(analyte);
    return limit === undefined ? {} : { detection: limit, quantification: limit };
  };
}

/** What a file's rows of limits give for one column. */
export function limitsInRows(
  rows: readonly LimitRow[],
  reader: ValueReader,
): Pick<Analyte, 'detection' | 'quantification'> {
  const limits: ReturnType<typeof limitsInRows> = {};
  for (const { name, cells, line } of rows) {
    const text = (cells[reader.index] ?? '').trim();
    const limit = text === name ? NaN : reader.read(withoutLimitSign(text), line);
    if (limit > 0) limits[meansQuantification(name) ? 'quantification' : 'detection'] ??= limit;
  }
  return limits;
}

/** Each entry's limit, before those that state their own are filled in. */
export async function usualLimits(
  rows: number,
  analytes: readonly Analyte[],
): Promise<Float64Array> {
  const usual = Float64Array.from(
    analytes,
    (one) => one.detection ?? one.quantification ?? -Infinity,
  );
  requireMemory(16 * rows * usual.length, 'the values and their limits', 'use a part of the file');
  const limits = allocate(Float64Array, rows * usual.length);
  const fill = (begin: number, end: number): void => {
    const { length } = usual;
    for (let row = begin; row < end; row++)
      for (let i = 0; i < length; i++) limits[row * length + i] = usual[i];
  };
  await inSlices(inRanges(rows, fill, usual.length));
  return limits;
}
