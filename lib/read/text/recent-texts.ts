import { detached } from '../../table/cells/spelling';

const SLOTS = 512;
const MAX_LENGTH = 32;
/** A column with this many more misses than hits holds names, not classes. */
const PATIENCE = 2000;

/**
 * Gives the same string each time that a short text comes again. That spares making it, and a Map
 * finds a string far sooner once it has seen that very one.
 */
export class RecentTexts {
  private readonly texts = new Array<string>(SLOTS).fill('');
  private readonly lengths = new Int32Array(SLOTS);
  private readonly spellings = new Uint16Array(SLOTS * MAX_LENGTH);
  private readonly misses: Int32Array;

  constructor(columns: number) {
    this.misses = new Int32Array(columns);
  }

  /** The trimmed text from `start` to `end` of `source`, whose characters `codes` has. */
  of(source: string, codes: Uint16Array, start: number, end: number, column: number): string {
    const { spellings, misses } = this;
    const length = end - start;
    if (length === 0) return '';
    if (length > MAX_LENGTH || misses[column] > PATIENCE) return source.slice(start, end).trim();
    let hash = 0;
    for (let at = start; at < end; at++) hash = (Math.imul(hash, 31) + codes[at]) | 0;
    const slot = hash & (SLOTS - 1);
    const first = slot * MAX_LENGTH;
    let same = 0;
    while (same < length && spellings[first + same] === codes[start + same]) same++;
    if (same === length && this.lengths[slot] === length) {
      if (misses[column] > 0) misses[column]--;
      return this.texts[slot];
    }
    misses[column]++;
    for (let i = 0; i < length; i++) spellings[first + i] = codes[start + i];
    this.lengths[slot] = length;
    return (this.texts[slot] = detached(source.slice(start, end).trim()));
  }
}
