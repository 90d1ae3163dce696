import { brokenRule, invalidOption } from '../base/errors';
import { isArrayLike, isRecord } from '../base/guards';
import type { Grid } from '../base/types';
import { LIMITS, requireHeap, requireWithin } from '../machine/limits';
import { deferred, type Check } from './checks';
import { unknownName, type Checked, type Misplaced, type Schema } from './options';

const HEAP_BYTES_PER_SETTING = 400;

interface Axis {
  name: string;
  values: ArrayLike<unknown>;
  path: string;
  isList: boolean;
}

function readAxes(item: unknown, path: string): Axis[] {
  if (!isRecord(item)) {
    throw invalidOption(brokenRule(path, 'an object of axes, or a list of such objects', item));
  }
  const entries = Object.entries(item).filter(([, value]) => value !== undefined);
  return entries.map(([name, value]) => {
    const isList = isArrayLike(value);
    const axis = { name, values: isList ? value : [value], path: `${path}.${name}`, isList };
    if (axis.values.length > 0) return axis;
    throw invalidOption(brokenRule(axis.path, 'at least one value', value));
  });
}

function combinations(axes: readonly Axis[]): number {
  return axes.reduce((count, axis) => count * axis.values.length, 1);
}

function expand(
  grid: unknown,
  path: string,
  checkFor: (name: string) => Check<unknown>,
): Record<string, unknown>[] {
  const items = Array.isArray(grid)
    ? Array.from(grid, (item, i) => readAxes(item, `${path}[${i}]`))
    : [readAxes(grid, path)];
  if (items.length === 0) throw invalidOption(brokenRule(path, 'at least one setting', grid));
  const total = items.reduce((sum, axes) => sum + combinations(axes), 0);
  requireWithin(LIMITS.settings, total, `settings in ${path}`, 'use fewer values on its axes');

  requireHeap(HEAP_BYTES_PER_SETTING * total, `the settings in ${path}`, 'use fewer of them');

  const rows: Record<string, unknown>[] = [];
  for (const axes of items) {
    const checked = axes.map(({ name, values, path, isList }) => {
      const check = checkFor(name);
      const pathOf = (i: number): string => (isList ? `${path}[${i}]` : path);
      return { name, values: Array.from(values, (value, i) => check(value, pathOf(i))) };
    });
    for (let index = 0, count = combinations(axes); index < count; index++) {
      let rest = index;
      const entries = checked.map(({ name, values }): [string, unknown] => {
        const value = values[rest % values.length];
        rest = Math.floor(rest / values.length);
        return [name, value];
      });
      rows.push(Object.fromEntries(entries));
    }
  }
  return rows;
}

/** Expands a grid, checking each name and value against the schema. */
export function readGrid<S extends Schema>(
  grid: unknown,
  schema: S,
  path: string,
  elsewhere?: Misplaced,
): Checked<S>[] {
  return expand(grid, path, (name) => {
    const check = Object.hasOwn(schema, name) ? schema[name] : undefined;
    if (!check) throw unknownName(name, path, Object.keys(schema), elsewhere);
    return check;
  }) as Checked<S>[];
}

type AxisValue<Axis> = Axis extends readonly (infer Value)[] ? Value : Axis;
type GridRow<G> = G extends readonly (infer Item)[]
  ? GridRow<Item>
  : { -readonly [K in keyof G]: AxisValue<G[K]> };

/** Every combination of the axes, the first varying fastest. A list expands item by item. */
export function expandGrid<G extends Grid<object>>(grid: G): GridRow<G>[] {
  return expand(grid, 'grid', () => deferred) as GridRow<G>[];
}
