import { lstat, rm, writeFile } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { invalidOption, messageOf } from '../errors';
import { formatParams } from '../format';
import { filePath, type Check } from '../input/checks';
import { requireWritable, writeAtomically } from '../io/atomic';
import { writeSaved } from '../io/saved';
import type { PcpSearchResult } from './search-result';
import type { VanillaSearchResult } from './vanilla-result';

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
async function orWarn(result: PcpSearchResult, write: () => Promise<void>): Promise<void> {
  try {
    await write();
  } catch (error) {
    const what = result.savedTo === null ? 'the result' : 'its README';
    result.warnings.push(`${what} was not saved: ${messageOf(error)}`);
  }
}

async function writeResult(result: PcpSearchResult, path: string): Promise<void> {
  result.savedTo = path;
  await writeSaved(path, result.stored()).catch((error: unknown) => {
    result.savedTo = null;
    throw error;
  });
}

export function saveToFile(result: PcpSearchResult, path: string): Promise<void> {
  return orWarn(result, () => writeResult(result, path));
}

const readmeOf = (stem: string): string => `${stem}_README.txt`;

/** The first free one of `stem`, `stem_1`, `stem_2`… Creating its README keeps others off it. */
async function claimName(stem: string): Promise<string> {
  for (let number = 0; ; number++) {
    const name = number === 0 ? stem : `${stem}_${number}`;
    if (await lstat(`${name}.json`).catch(() => undefined)) continue;
    try {
      await writeFile(readmeOf(name), '', { flag: 'wx' });
      return name;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
  }
}

function readme(result: VanillaSearchResult, file: string): string {
  return [
    `${file} holds a PCP search made by gensvm-pcp on ${new Date().toISOString()}.`,
    `Read it with: await require('gensvm-pcp').load(${JSON.stringify(file)})`,
    '',
    `Options: ${formatParams(result.options)}`,
    `Constants: ${formatParams(result.constantParams) || 'none'}`,
    '',
    `${result.toString()}\n`,
  ].join('\n');
}

export function saveWithReadme(result: VanillaSearchResult, stem: string): Promise<void> {
  return orWarn(result, async () => {
    const name = await claimName(stem);
    try {
      await writeResult(result, `${name}.json`);
      await writeAtomically(readmeOf(name), readme(result, basename(`${name}.json`)));
    } catch (error) {
      await rm(readmeOf(name), { force: true });
      throw error;
    }
  });
}
