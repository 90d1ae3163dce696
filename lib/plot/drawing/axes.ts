import { formatValue } from '../../base/format';
import { indices } from '../../base/order';
import { labelledBy, shorten, thinned, type Spec } from './chart';

export type Setting = Record<string, unknown>;

/** The distinct values that one parameter, or a combination of several, takes in a search. */
export class Levels {
  readonly values: unknown[][];
  private readonly positions: Map<string, number>;

  constructor(
    settings: readonly Setting[],
    readonly names: readonly string[],
  ) {
    const distinct = new Map(settings.map((setting) => [this.keyOf(setting), setting]));
    const sorted = [...distinct.values()].sort((a, b) => this.compare(a, b));
    this.values = sorted.map((setting) => names.map((name) => setting[name]));
    this.positions = new Map(sorted.map((setting, i) => [this.keyOf(setting), i]));
  }

  get count(): number {
    return this.values.length;
  }

  get title(): string {
    return this.names.join(', ');
  }

  indexOf(setting: Setting): number {
    return this.positions.get(this.keyOf(setting)) as number;
  }

  labels(): string[] {
    return this.values.map((values) => shorten(values.map(formatValue).join(', '), 40));
  }

  /** As in "p = 1, weights = unit". */
  captions(): string[] {
    return this.values.map((values) =>
      shorten(values.map((value, i) => `${this.names[i]} = ${formatValue(value)}`).join(', '), 60),
    );
  }

  /** The values, if there is one parameter and it is a number. */
  numbers(): number[] | undefined {
    const values = this.values.flat();
    return this.names.length === 1 && values.every(Number.isFinite)
      ? (values as number[])
      : undefined;
  }

  private keyOf(setting: Setting): string {
    return JSON.stringify(this.names.map((name) => setting[name]));
  }

  private compare(a: Setting, b: Setting): number {
    const name = this.names.find((candidate) => a[candidate] !== b[candidate]) ?? '';
    const [first, second] = [a[name], b[name]];
    if (typeof first === 'number' && typeof second === 'number') return first - second;
    return String(first) < String(second) ? -1 : 1;
  }
}

export function varyingNames(settings: readonly Setting[]): string[] {
  const names = new Set(settings.flatMap(Object.keys));
  return [...names].filter((name) => new Levels(settings, [name]).count > 1);
}

/** An axis of the field `field` with one slot for each level. */
export function levelAxis(field: string, levels: Levels, axis: Spec = {}): Spec {
  const domain = indices(levels.count);
  return {
    field,
    type: 'ordinal',
    scale: { domain },
    axis: {
      title: levels.title,
      labelAngle: 0,
      values: thinned(domain, 30),
      ...labelledBy(levels.labels()),
      ...axis,
    },
  };
}

/** The horizontal axis of a line plot, and each setting's `x` on it. */
export function lineAxis(levels: Levels): { x: Spec; place: (setting: Setting) => number } {
  const numbers = levels.numbers();
  if (!numbers || numbers.length < 2) {
    return { x: levelAxis('x', levels), place: (setting) => levels.indexOf(setting) };
  }
  const [low, high] = [numbers[0], numbers[numbers.length - 1]];
  const areSmallCounts = numbers.every(Number.isInteger) && high - low < 60;
  const isLog = low > 0 && high / low >= 10 && !areSmallCounts;
  const axis: Spec = { title: levels.title, tickCount: 5, format: '.4~g', labelFlush: false };
  if (areSmallCounts) Object.assign(axis, { values: thinned(numbers, 12), tickCount: undefined });
  if (isLog) {
    const first = Math.ceil(Math.log10(low) - 1e-9);
    const count = Math.floor(Math.log10(high) + 1e-9) - first + 1;
    const powers = indices(count).map((i) => Number(`1e${first + i}`));
    const values = count > 2 ? thinned(powers, 6) : thinned(numbers, 5);
    const format = low < 1e-3 || high > 1e4 ? '.2~e' : '.3~g';
    Object.assign(axis, {
      title: `${levels.title} (log scale)`,
      values,
      tickCount: undefined,
      labelExpr: `datum.value == 1 ? '1' : format(datum.value, '${format}')`,
    });
  }
  const scale = {
    type: isLog ? 'log' : 'linear',
    domain: [low, high],
    nice: false,
    padding: 24,
    zero: false,
  };
  return {
    x: { field: 'x', type: 'quantitative', scale, axis },
    place: (setting) => numbers[levels.indexOf(setting)],
  };
}

const MAX_PANELS = 12;

/** Small multiples by the field `panel`. Of too many, those that come first in `ranked` stay. */
export function inPanels(
  levels: Levels,
  ranked: ReadonlyArray<{ panel: number }>,
  spec: Spec,
  columns: number,
): { view: Spec; remarks: string[] } {
  const shown = new Set([...new Set(ranked.map(({ panel }) => panel))].slice(0, MAX_PANELS));
  const data = { values: ranked.filter(({ panel }) => shown.has(panel)) };
  if (levels.count < 2) return { view: { data, ...spec }, remarks: [] };
  const header = { title: null, ...labelledBy(levels.captions()) };
  return {
    view: {
      data,
      facet: { field: 'panel', type: 'ordinal', header },
      columns,
      spec,
      resolve: { axis: { x: 'independent' } },
    },
    remarks:
      levels.count > MAX_PANELS
        ? [`The best ${MAX_PANELS} of ${levels.count} panels are shown.`]
        : [],
  };
}
