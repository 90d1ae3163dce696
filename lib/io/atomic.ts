import { open, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { GensvmPcpError, messageOf } from '../errors';

function temporaryBeside(path: string): string {
  const unique = `${process.pid}-${Math.random().toString(36).slice(2)}`;
  return join(dirname(path), `.${basename(path).slice(0, 40)}.${unique}.tmp`);
}

function cannotWrite(path: string, cause: unknown): GensvmPcpError {
  // Node's message ends with the temporary name, which the user never chose.
  const reason = messageOf(cause).replace(/, \w+ '.*$/s, '');
  return new GensvmPcpError('ERR_FILE', `cannot write ${path}: ${reason}`, { cause });
}

/** Follows a symbolic link, so that the link survives, and refuses what a rename would destroy. */
async function destination(path: string): Promise<{ target: string; mode?: number }> {
  const existing = await stat(path).catch(() => undefined);
  if (!existing) return { target: path };
  if (!existing.isFile()) throw new Error('it exists, and is not a regular file');
  return { target: await realpath(path), mode: existing.mode };
}

/** After any failure or crash, `path` holds either its old content or all of the new. */
export async function writeAtomically(
  path: string,
  content: string | Iterable<string> | AsyncIterable<string>,
): Promise<void> {
  let temporary: string | undefined;
  try {
    const { target, mode } = await destination(path);
    temporary = temporaryBeside(target);
    const file = await open(temporary, 'wx', mode);
    try {
      await writeFile(file, content);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, target);
  } catch (cause) {
    if (temporary) await rm(temporary, { force: true }).catch(() => undefined);
    throw cause instanceof GensvmPcpError ? cause : cannotWrite(path, cause);
  }
}

/** Fails now if `writeAtomically` would fail later, after the work is done. */
export async function requireWritable(path: string): Promise<void> {
  try {
    const probe = temporaryBeside((await destination(path)).target);
    await writeFile(probe, '', { flag: 'wx' });
    await rm(probe);
  } catch (cause) {
    throw cannotWrite(path, cause);
  }
}
