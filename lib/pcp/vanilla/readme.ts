import { lstat, rm, writeFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { formatParams } from '../../base/format';
import { writeAtomically } from '../../saving/atomic';
import { orWarn, writeResult } from '../search/results/files';
import type { VanillaSearchResult } from './result';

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
