import { access, constants, open, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { GensvmPcpError, messageOf } from '../base/errors';

function temporaryBeside(path: string): string {
  const unique = `${process.pid}-${Math.random().toString(36).slice(2)}`;
  return join(dirname(path), `.${basename(path).slice(0, 40)}.${unique}.tmp`);
}

/** Node's message without the call and the path at its end, which may be a temporary name. */
export function systemReason(cause: unknown): string {
  return messageOf(cause).replace(/^(E[A-Z]+: [^,]*), \w+( '.*)?$/s, '$1');
}

function cannotWrite(path: string, cause: unknown): GensvmPcpError {
  return new GensvmPcpError('ERR_FILE', `cannot write ${path}: ${systemReason(cause)}`, { cause });
}

/** Makes a file's new name outlast a power cut, where the system can. */
export async function syncFolderOf(path: string): Promise<void> {
  const folder = await open(dirname(path), 'r').catch(() => undefined);
  await folder?.sync().catch(() => undefined);
  await folder?.close();
}

/** Follows a symbolic link, so that the link survives, and refuses what a rename would destroy. */
async function destination(path: string): Promise<{ target: string; mode?: number }> {
  const existing = await stat(path).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') throw error;
  });
  if (!existing && /[/\\]$/.test(path)) throw new Error('it names a folder');
  if (!existing) return { target: path };
  if (!existing.isFile()) throw new Error('it exists, and is not a regular file');
  await access(path, constants.W_OK);
  return { target: await realpath(path), mode: existing.mode & 0o777 };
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
      // Opening applied the umask. Some file systems have no modes to set.
      if (mode !== undefined) await file.chmod(mode).catch(() => undefined);
      await writeFile(file, content);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, target);
    await syncFolderOf(target);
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
