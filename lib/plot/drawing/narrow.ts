// Lays any chart out again for a phone, since a scaled-down one cannot be read.
import { isRecord } from '../../base/guards';
import { toChart, type Chart, type Spec } from './chart';

export const PHONE_WIDTH = 340;
const TOLERATED = 20;
const PANEL = { widest: 290, narrowest: 130 };
/** In pixels: a cell with figures in it, an upright label, and a letter of a title or subtitle. */
const ROOM = { cell: 46, label: 10, title: 8, subtitle: 6.1 };

export const widthOf = (svg: string): number => Number(/ width="([\d.]+)"/.exec(svg)?.[1]);

const withWidth = (svg: string, width: number): string =>
  svg.replace(
    / width="[\d.]+"( height="[\d.]+" viewBox="0 0) [\d.]+/,
    ` width="${width}"$1 ${width}`,
  );

const asSpec = (value: unknown): Spec => (isRecord(value) ? value : {});
const countOf = (list: unknown): number => (Array.isArray(list) ? list.length : 0);

function wrap(text: unknown, letters: number): unknown {
  if (typeof text !== 'string' && !Array.isArray(text)) return text;
  const line = new RegExp(`\\S(?:.{0,${Math.floor(letters) - 1}}(?= |$)|\\S*)`, 'g');
  return [text].flat().flatMap((paragraph) => String(paragraph).match(line) ?? []);
}

function wrapTitle(given: unknown): Spec {
  const title = isRecord(given) ? given : { text: given };
  return {
    ...title,
    text: wrap(title.text, PHONE_WIDTH / ROOM.title),
    subtitle: wrap(title.subtitle, PHONE_WIDTH / ROOM.subtitle),
    frame: 'bounds',
  };
}

/** Names stand upright if their panel has shrunk, and any other labels thin out. */
function narrowAxis(axis: Spec, { width, ratio }: Room): Spec {
  const count = countOf(axis.values);
  if (!axis.labelAngle) {
    if (axis.labelOverlap !== false) return { ...axis, labelOverlap: 'greedy', labelSeparation: 4 };
    if (ratio === 1) return axis;
  }
  const labelOverlap = count * ROOM.label > width ? 'greedy' : false;
  return { ...axis, labelAngle: -90, labelAlign: 'right', labelBaseline: 'middle', labelOverlap };
}

/** The width under which the figures in a map's cells would run into each other. */
function leastWidth(view: Spec): number {
  const x = asSpec(asSpec(view.encoding).x);
  const marks = [view.layer ?? []].flat().map((layer) => asSpec(layer).mark);
  const hasFigures = marks.some((mark) => mark === 'text' || asSpec(mark).type === 'text');
  return hasFigures && x.type === 'ordinal' ? ROOM.cell * countOf(asSpec(x.scale).domain) : 0;
}

interface Room {
  width: number;
  /** The width of the panel over what it was. */
  ratio: number;
  keepsShape: boolean;
  hasTitles: boolean;
}

function narrowView(given: Spec, outer: Room): Spec {
  const view = { ...given };
  const room = { ...outer };
  if (typeof view.width === 'number') {
    room.width = Math.min(view.width, Math.max(outer.width, leastWidth(view)));
    room.ratio = room.width / view.width;
    view.width = room.width;
    if (room.keepsShape) view.height = Math.round(Number(view.height) * room.ratio);
  }
  if (view.title) view.title = room.hasTitles ? wrapTitle(view.title) : undefined;
  if ('columns' in view || 'concat' in view) view.columns = 1;
  if (view.hconcat) Object.assign(view, { vconcat: view.hconcat, hconcat: undefined });

  const [mark, encoding] = [asSpec(view.mark), asSpec(view.encoding)];
  if (mark.type === 'bar' && mark.orient === 'vertical' && typeof mark.size === 'number') {
    view.mark = { ...mark, size: mark.size * room.ratio };
  }
  const x = asSpec(encoding.x);
  if (isRecord(x.axis)) {
    view.encoding = { ...encoding, x: { ...x, axis: narrowAxis(x.axis, room) } };
  }

  if (isRecord(view.spec)) view.spec = narrowView(view.spec, room);
  for (const key of ['vconcat', 'concat', 'layer']) {
    const parts = view[key];
    if (Array.isArray(parts)) view[key] = parts.map((part: Spec) => narrowView(part, room));
  }
  return view;
}

function narrowed(chart: Chart, width: number, hasTitles: boolean): Chart {
  const keepsShape = asSpec(chart.usermeta).keepsShape === true;
  const narrow = toChart({
    ...narrowView(chart, { width, ratio: 1, keepsShape, hasTitles }),
    padding: 4,
  });
  const config = asSpec(chart.config);
  const layout = { bottom: { direction: 'vertical', anchor: 'start' } };
  const legend = { ...asSpec(config.legend), orient: 'bottom', columns: 3, offset: 10, layout };
  return Object.assign(narrow, { config: { ...config, legend } });
}

/**
 * The chart with its panels in one column, its legends below and its titles wrapped. A chart whose
 * axes share a scale says so with `usermeta: { keepsShape: true }`.
 */
export async function toPhoneSVG(chart: Chart): Promise<string> {
  // Only a drawing tells how much room the labels take.
  const measure = async (panel: number): Promise<number> =>
    widthOf(await narrowed(chart, panel, false).toSVG());
  let panel = PANEL.widest;
  let width = await measure(panel);
  if (width > PHONE_WIDTH + TOLERATED) {
    panel = Math.max(PANEL.narrowest, panel - (width - PHONE_WIDTH));
    width = await measure(panel);
  }
  // With no canvas Vega takes text for far wider than it is, so the room for titles is set here.
  return withWidth(await narrowed(chart, panel, true).toSVG(), Math.max(width, PHONE_WIDTH));
}
