import { brokenRule, describe, invalidData } from '../base/errors';
import { isArrayLike } from '../base/guards';
import { compareLabels } from '../base/order';
import type { Label } from '../base/types';
import { LIMITS, requireWithin } from '../machine/limits';
import { allocate } from '../native/allocate';

/** Labels as positions among their sorted distinct values. */
export interface Coded<L> {
  classes: L[];
  codes: Int32Array;
}

function isLabel(value: unknown): value is Label {
  return typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
}

export function readLabels<L extends Label>(labels: unknown, name: string): Coded<L> {
  if (!isArrayLike(labels)) throw invalidData(brokenRule(name, 'an array of labels', labels));
  requireWithin(LIMITS.rows, labels.length, `labels in ${name}`, 'use a sample of the rows');
  const codes = allocate(Int32Array, labels.length);
  const firstSeen = new Map<Label, number>();
  const first = labels[0];
  for (let row = 0; row < codes.length; row++) {
    const label = labels[row];
    let code = firstSeen.get(label as Label);
    if (code === undefined) {
      if (!isLabel(label) || typeof label !== typeof first) {
        const rule = isLabel(label)
          ? `of one type, and ${name}[0] is ${describe(first)}`
          : 'strings, finite numbers or booleans';
        throw invalidData(
          `the labels in ${name} must be ${rule}, but ${name}[${row}] (row ${row}) is ` +
            describe(label),
        );
      }
      // A Map holds no more than 2²⁴ keys.
      requireWithin(1e7, firstSeen.size, `distinct values in ${name}`, 'merge some');
      firstSeen.set(label, (code = firstSeen.size));
    }
    codes[row] = code;
  }
  const sorted = [...firstSeen].sort(([a], [b]) => compareLabels(a, b));
  const positions = new Int32Array(sorted.length);
  sorted.forEach(([, code], position) => (positions[code] = position));
  for (let row = 0; row < codes.length; row++) codes[row] = positions[codes[row]];
  return { classes: sorted.map(([label]) => label as L), codes };
}

export function decode<L>(classes: readonly L[], codes: ArrayLike<number>): L[] {
  const labels = new Array<L>(codes.length);
  for (let row = 0; row < codes.length; row++) labels[row] = classes[codes[row]];
  return labels;
}

/** The labels of `rows`, without the classes that none of them has. */
export function selectLabels<L>({ classes, codes }: Coded<L>, rows: Int32Array): Coded<L> {
  const selected = rows.map((row) => codes[row]);
  const present = [...new Set(selected)].sort((a, b) => a - b);
  const positions = new Int32Array(classes.length);
  present.forEach((code, position) => (positions[code] = position));
  return { classes: decode(classes, present), codes: selected.map((code) => positions[code]) };
}

export function classSizes({ classes, codes }: Coded<unknown>): Int32Array {
  const sizes = new Int32Array(classes.length);
  for (const code of codes) sizes[code]++;
  return sizes;
}

export function requireSameLength(name: string, length: number, other: string, rows: number): void {
  if (length === rows) return;
  throw invalidData(
    `${name} must have one value for each of the ${rows} rows of ${other}, but it has ${length}`,
  );
}
