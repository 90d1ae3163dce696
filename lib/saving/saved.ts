import { describe, GensvmPcpError, messageOf } from '../base/errors';
import { Printable } from '../base/format';
import { isRecord } from '../base/guards';
import { writeAtomically } from './atomic';
import { decodePlain, encodePlain, type Json } from './plain';
import { fieldPieces } from './plain-writer';

/** What `toJSON()` returns and a saved file holds. */
export interface Saved {
  kind: string;
  formatVersion: number;
  [field: string]: Json;
}

export interface SavedFormat {
  kind: string;
  /** The version that is written. Every earlier one must stay readable. */
  formatVersion: number;
}

/** A model or result that `save` takes. */
export abstract class Savable extends Printable {
  /**
   * The kind and format version, then the fields as plain data (see lib/saving/plain.ts). It must be
   * quick: a long list that needs converting is best given as a generator.
   * @internal
   */
  abstract stored(): SavedFormat;

  toJSON(): Saved {
    return encodePlain(this.stored()) as Saved;
  }
}

/** Writes what `stored()` gave, however large, without holding up the event loop. */
export function writeSaved(path: string, stored: SavedFormat): Promise<void> {
  function* text(): Generator<string> {
    yield '{';
    yield* fieldPieces(stored, '\n');
    yield '}\n';
  }
  return writeAtomically(path, text());
}

const decoded = new WeakSet<object>();

/** Lets `fromSaved` take an object that is plain data already, rather than JSON. */
export function asDecoded<T extends object>(stored: T): T {
  decoded.add(stored);
  return stored;
}

/** Why a file with this format version cannot be read, if it cannot. */
export function versionProblem(version: unknown, format: SavedFormat): string | undefined {
  if (typeof version !== 'number' || !Number.isInteger(version) || version < 1) {
    return `it is damaged: its format version is ${describe(version)}`;
  }
  if (version <= format.formatVersion) return undefined;
  return (
    `it has the later format version ${version}, and this release reads up to ` +
    `${format.formatVersion}; upgrade gensvm-pcp`
  );
}

/** Checks the kind and version, then hands the decoded fields to `restore`. Fails as ERR_FILE. */
export function fromSaved<T>(
  format: SavedFormat,
  json: unknown,
  restore: (fields: Record<string, unknown>, formatVersion: number) => T,
): T {
  const refuse = (reason: string, cause?: unknown): GensvmPcpError =>
    new GensvmPcpError('ERR_FILE', `cannot read a saved ${format.kind}: ${reason}`, { cause });

  if (!isRecord(json)) throw refuse(`it must be an object, but it is ${describe(json)}`);
  const { kind, formatVersion, ...fields } = json;
  if (kind !== format.kind) throw refuse(`this is of another kind, ${describe(kind)}`);
  const problem = versionProblem(formatVersion, format);
  if (problem) throw refuse(problem);
  try {
    const plain = decoded.has(json) ? fields : decodePlain(fields);
    return restore(plain as Record<string, unknown>, formatVersion as number);
  } catch (cause) {
    if (cause instanceof GensvmPcpError && cause.code === 'ERR_LIMIT') throw cause;
    throw refuse(`it is damaged: ${messageOf(cause)}`, cause);
  }
}
