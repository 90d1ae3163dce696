import { resolve } from 'node:path';
import { invalidOption, messageOf } from '../../../base/errors';
import { filePath, type Check } from '../../../input/checks';
import { requireWritable } from '../../../saving/atomic';
import { writeSaved } from '../../../saving/saved';
import type { PcpSearchResult } from './base';

/** Resolved at the call, since the working directory may change during a search. */
export const destination: Check<string> = (value, path) => resolve(filePath(value, path));

/** Fails before any fit if the result could not be saved there afterwards. */
export async function checkDestination(
  path: string,
  checkpoint: string | undefined,
): Promise<void> {
  if (checkpoint !== undefined && resolve(checkpoint) === path) {
    throw invalidOption(`checkpoint must not be the result's file, but both are ${path}`);
  }
  await requireWritable(path);
}

/** A finished search is worth more than its file, so a failure to write becomes a warning. */
export async function orWarn(result: PcpSearchResult, write: () => Promise<void>): Promise<void> {
  try {
    await write();
  } catch (error) {
    const what = result.savedTo === null ? 'the result' : 'its README';
    result.warnings.push(`${what} was not saved: ${messageOf(error)}`);
  }
}

export async function writeResult(result: PcpSearchResult, path: string): Promise<void> {
  result.savedTo = path;
  await writeSaved(path, result.stored()).catch((error: unknown) => {
    result.savedTo = null;
    throw error;
  });
}

export function saveToFile(result: PcpSearchResult, path: string): Promise<void> {
  return orWarn(result, () => writeResult(result, path));
}
