import { normalQuantile } from './normal-quantile';

const STATE_WORDS = 624;
const TWIST_OFFSET = 397;
const DISCARDED_SEED_STEPS = 51;
const WORD_TO_UNIT = 2.3283064365386963e-10;
const SMALLEST_UNIFORM = 0.5 * 2.328306437080797e-10;
const NORMAL_RESOLUTION = 2 ** 27;

/** The stream that R 3.6 and later gives after `set.seed(seed)`, with its default kinds. */
export class RGenerator {
  readonly #state = new Int32Array(STATE_WORDS);
  #position = STATE_WORDS;

  constructor(seed: number) {
    let word = seed;
    for (let index = -DISCARDED_SEED_STEPS; index < STATE_WORDS; index++) {
      word = (Math.imul(69069, word) + 1) | 0;
      if (index >= 0) this.#state[index] = word;
    }
  }

  /** As `runif(1)`: strictly between 0 and 1. */
  uniform(): number {
    return Math.max((this.#nextWord() >>> 0) * WORD_TO_UNIT, SMALLEST_UNIFORM);
  }

  /** As `rnorm(1)`. Two uniforms are joined, since one is too coarse for the tails. */
  normal(): number {
    const coarse = Math.floor(NORMAL_RESOLUTION * this.uniform());
    return normalQuantile((coarse + this.uniform()) / NORMAL_RESOLUTION);
  }

  /** An integer from 0 to `below - 1`, for `below` from 1 to 2^31. */
  index(below: number): number {
    const bits = 32 - Math.clz32(below - 1);
    const mask = bits === 0 ? 0 : -1 >>> (32 - bits);
    for (;;) {
      let joined = 0;
      for (let taken = 0; taken <= bits; taken += 16) {
        joined = (joined << 16) | (this.#nextWord() >>> 16);
      }
      const candidate = joined & mask;
      if (candidate < below || bits === 0) return candidate;
    }
  }

  /** As `sample(size, count) - 1`: `count` distinct integers below `size`, in the order drawn. */
  sample(size: number, count: number): Int32Array {
    const [remaining, drawn] = [new Int32Array(size), new Int32Array(count)];
    for (let i = 0; i < size; i++) remaining[i] = i;
    for (let i = 0; i < count; i++) drawn[i] = this.take(remaining, size - i);
    return drawn;
  }

  /** One draw of a sample: takes one of the first `count` items, and puts the last in its place. */
  take(items: Int32Array, count: number): number {
    const place = this.index(count);
    const item = items[place];
    items[place] = items[count - 1];
    return item;
  }

  /** The next output of the Mersenne Twister MT19937, as a signed integer. */
  #nextWord(): number {
    if (this.#position === STATE_WORDS) this.#twist();
    let word = this.#state[this.#position++];
    word ^= word >>> 11;
    word ^= (word << 7) & 0x9d2c5680;
    word ^= (word << 15) & 0xefc60000;
    return word ^ (word >>> 18);
  }

  #twist(): void {
    const state = this.#state;
    for (let index = 0; index < STATE_WORDS; index++) {
      const next = index + 1 < STATE_WORDS ? index + 1 : 0;
      const far = index + TWIST_OFFSET - (index + TWIST_OFFSET < STATE_WORDS ? 0 : STATE_WORDS);
      const joined = (state[index] & 0x80000000) | (state[next] & 0x7fffffff);
      const mixed = (joined >>> 1) ^ (-(joined & 1) & 0x9908b0df);
      state[index] = state[far] ^ mixed;
    }
    this.#position = 0;
  }
}
