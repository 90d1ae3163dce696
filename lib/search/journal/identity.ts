// What ties a checkpoint to its search. Checkpoints hold these fingerprints, so the way in which
// they are computed is a stored format.
import { createHash } from 'node:crypto';
import { types } from 'node:util';
import { describe } from '../../base/errors';
import { isRecord } from '../../base/guards';
import { Pacer } from '../../base/pacing';
import { encodePlain, isPacked, tagOf, type PackedArray } from '../../saving/plain';

/** A short value as it is, so that a message can show it. Any other as a hash. */
export type Fingerprint = number | string | boolean | null | { sha256: string };
export type Identity = Record<string, Fingerprint>;

/** A call or a stage, before its identity is turned into fingerprints. */
export interface Description {
  name: string;
  seed: number;
  identity: Record<string, unknown>;
}

const LONGEST_TEXT = 40;
const NUMBERS_AT_ONCE = 1 << 15;
const TEXT_AT_ONCE = 1 << 14;
const QUIET_NAN = 0x7ff8_0000_0000_0000n;

/** NaN has many bit patterns, and which one a missing entry gets is up to the processor. */
function withOneNaN(numbers: PackedArray): PackedArray {
  if (!types.isFloat64Array(numbers) || !numbers.includes(NaN)) return numbers;
  const copy = numbers.slice();
  const bits = new BigUint64Array(copy.buffer);
  for (let i = 0; i < copy.length; i++) if (Number.isNaN(copy[i])) bits[i] = QUIET_NAN;
  return copy;
}

function isScalar(value: unknown): boolean {
  return typeof value !== 'object' || value === null;
}

function scalarText(value: unknown): string {
  const isOrdinary = Number.isFinite(value) && value !== 0;
  return `${isOrdinary ? value : JSON.stringify(encodePlain(value))},`;
}

/** Equal data gives equal parts, whatever the order of an object's keys. */
function* canonicalParts(value: unknown): Generator<string | PackedArray> {
  if (isPacked(value)) {
    yield `${tagOf(value)}:${value.length}:`;
    for (let at = 0; at < value.length; at += NUMBERS_AT_ONCE) {
      yield withOneNaN(value.subarray(at, at + NUMBERS_AT_ONCE));
    }
  } else if (Array.isArray(value)) {
    yield '[';
    for (const item of value) yield* canonicalParts(item);
    yield ']';
  } else if (isRecord(value)) {
    let text = '{';
    for (const key of Object.keys(value).sort()) {
      if (value[key] === undefined) continue;
      text += `${JSON.stringify(key)}:`;
      if (isScalar(value[key])) {
        text += scalarText(value[key]);
      } else {
        yield text;
        text = '';
        yield* canonicalParts(value[key]);
      }
    }
    yield `${text}}`;
  } else {
    yield scalarText(value);
  }
}

async function fingerprint(value: unknown, pacer: Pacer): Promise<Fingerprint> {
  const isShort = typeof value === 'string' ? value.length <= LONGEST_TEXT : isScalar(value);
  if (isShort) return value as Fingerprint;
  const hash = createHash('sha256');
  let text = '';
  for (const part of canonicalParts(value)) {
    if (typeof part === 'string' && (text += part).length < TEXT_AT_ONCE) continue;
    hash.update(text);
    text = '';
    if (typeof part !== 'string') hash.update(part);
    if (pacer.isDue()) await pacer.pause();
  }
  return { sha256: hash.update(text).digest('hex') };
}

/** A part that is null is left out, so a later option that is off by default changes nothing. */
export async function identify(parts: Record<string, unknown>): Promise<Identity> {
  const pacer = new Pacer();
  const identity: Identity = {};
  for (const [name, value] of Object.entries(parts)) {
    if (value !== undefined && value !== null) identity[name] = await fingerprint(value, pacer);
  }
  return identity;
}

/** What marks the lines of a stage, within the stage that `parent` marks. */
export async function stageKey(parent: string | undefined, stage: Description): Promise<string> {
  const parts = { ...stage, parent, identity: await identify(stage.identity) };
  const { sha256 } = (await fingerprint(parts, new Pacer())) as { sha256: string };
  return sha256.slice(0, 16);
}

/** A phrase for each part that differs, such as "runs is 5 here and 3 there". */
export function differences(here: Identity, there: Identity): string[] {
  const show = (value: unknown): string => (value === undefined ? 'not set' : describe(value));
  return Object.keys({ ...here, ...there })
    .filter((name) => JSON.stringify(here[name]) !== JSON.stringify(there[name]))
    .map((name) =>
      isScalar(here[name]) && isScalar(there[name])
        ? `${name} is ${show(here[name])} here and ${show(there[name])} there`
        : `${name} differs`,
    );
}
