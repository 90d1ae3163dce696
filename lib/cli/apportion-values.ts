// Parsers for the values of the apportion command's flags.
import { readFile } from 'node:fs/promises';
import { InvalidArgumentError } from 'commander';
import type { ApportionOptions, Category, Constraint } from '../apportion';
import { GensvmPcpError, messageOf } from '../base/errors';
import { words } from './values';

type Categories = ApportionOptions['categories'];

/** For `--categories strong` and `--categories Zn=weak,Cd=bad`, which may be repeated. */
export function categories(text: string, earlier: Categories): Categories {
  if ((text === 'auto' || text === 'strong') && earlier === undefined) return text;
  const entries = words(text).map((pair) => {
    const [, name, category] = /^(.*\S)\s*=\s*(strong|weak|bad)$/.exec(pair) ?? [];
    if (name && typeof earlier !== 'string') return [name, category as Category] as const;
    throw new InvalidArgumentError(
      'Write auto, strong, or species=category with strong, weak or bad.',
    );
  });
  return { ...(earlier as object | undefined), ...Object.fromEntries(entries) };
}

/** `apportion` checks what is in it. */
export async function readConstraints(path: string): Promise<Constraint[]> {
  try {
    return JSON.parse((await readFile(path, 'utf8')).replace(/^\uFEFF/, '')) as Constraint[];
  } catch (cause) {
    throw new GensvmPcpError('ERR_FILE', `cannot read ${path} as JSON: ${messageOf(cause)}`, {
      cause,
    });
  }
}
