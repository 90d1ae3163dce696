import { describe, GensvmPcpError, messageOf } from '../errors';
import { isRecord } from '../input/checks';
import { decodePlain, encodePlain, type Json } from '../plain';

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

export function toSaved({ kind, formatVersion }: SavedFormat, fields: object): Saved {
  return { kind, formatVersion, ...(encodePlain({ ...fields }) as Record<string, Json>) };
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
  if (typeof formatVersion !== 'number' || !Number.isInteger(formatVersion) || formatVersion < 1) {
    throw refuse(`it is damaged: its format version is ${describe(formatVersion)}`);
  }
  if (formatVersion > format.formatVersion) {
    throw refuse(
      `it has the later format version ${formatVersion}, and this release reads up to ` +
        `${format.formatVersion}; upgrade gensvm-pcp`,
    );
  }
  try {
    return restore(decodePlain(fields) as Record<string, unknown>, formatVersion);
  } catch (cause) {
    if (cause instanceof GensvmPcpError && cause.code === 'ERR_LIMIT') throw cause;
    throw refuse(`it is damaged: ${messageOf(cause)}`, cause);
  }
}
