import type { Row } from '../request/types';
import { filled, shapeOf } from './row-kinds';
import { cellsOf, type Sample } from './sample';

const SENTENCE = / \S+ \S|: |^[*(]/;
const MAX_FILLED = 3;

/** Tells a few words below a table from a row of data that has little in it. */
export class Footnotes {
  /** The shapes of the texts in the first column, in rows that have values. */
  private readonly nameShapes: Set<string>;

  constructor(
    private readonly sample: Sample,
    data: Row[],
    private readonly firstColumn: number,
  ) {
    const isRecord = (row: Row): boolean =>
      row.cells.length >= sample.used.length &&
      (filled(row, 3).length > 2 || sample.count(row, 'value') > 0);
    this.nameShapes = new Set(cellsOf(data.filter(isRecord), firstColumn).map(shapeOf));
  }

  /** `'name'` is for a lone text that could also name a sample in which nothing was measured. */
  judge({ cells }: Row): 'footnote' | 'name' | undefined {
    const { sample, firstColumn } = this;
    const places: number[] = [];
    for (let i = 0; i < cells.length && places.length <= MAX_FILLED; i++) {
      if (cells[i].trim()) places.push(i);
    }
    if (places.length > MAX_FILLED || sample.used.length < 2) return undefined;
    if (places.length >= sample.used.length && cells.length === sample.width) return undefined;
    const [first, ...others] = places.map((column) => cells[column].trim());
    if (sample.kind(first) !== 'word') return undefined;

    const isAmongNames = places[0] <= firstColumn && sample.kinds[firstColumn] === 'text';
    if (isAmongNames && others.length === 0) {
      const isLoose = cells.length === 1 && first.includes(' ') && !this.isLikeNames(first);
      if (isLoose || !this.couldBeName(first)) return 'footnote';
      return /\d/.test(first) ? undefined : 'name';
    }
    const kinds = others.map((text) => sample.kind(text));
    const areWords = kinds.every((kind) => kind === 'word');
    if (places[0] > firstColumn)
      return areWords && sample.kinds[places[0]] !== 'text' ? 'footnote' : undefined;
    const isOutOfPlace = !isAmongNames && !kinds.includes('value') && !kinds.includes('missing');
    const isSentence =
      SENTENCE.test(first) &&
      !this.isLikeNames(first) &&
      (areWords || cells.length !== sample.width);
    return first.endsWith(':') || isOutOfPlace || isSentence ? 'footnote' : undefined;
  }

  isLikeNames(text: string): boolean {
    return this.nameShapes.has(shapeOf(text));
  }

  private couldBeName(text: string): boolean {
    if (this.isLikeNames(text)) return !/: |^[*(]/.test(text);
    const lacksNumber = !/\d/.test(text) && [...this.nameShapes].every((shape) => /0/.test(shape));
    return !lacksNumber && !SENTENCE.test(text) && !/ \p{Ll}|[.!:]$/u.test(text);
  }
}
