import type { Stats } from 'node:fs';
import {
  access,
  constants,
  open,
  readlink,
  realpath,
  rename,
  rm,
  stat,
  writeFile,
  type FileHandle,
} from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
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

/** The file that opening `path` would create: at the end of its links, in its real folder. */
async function fileToCreate(path: string): Promise<string> {
  if (path.endsWith('/') || path.endsWith(sep)) throw new Error('it names a folder');
  const folder = await realpath(dirname(path));
  const file = join(folder, basename(path));
  const link = await readlink(file).catch(() => undefined);
  if (link === undefined) return file;
  // Not `join`, which would cancel a `..` against a folder that may be a link itself.
  return fileToCreate(isAbsolute(link) ? link : `${folder}${sep}${link}`);
}

/** Follows symbolic links, so that they survive, and refuses what a rename would destroy. */
async function destination(path: string): Promise<{ target: string; existing?: Stats }> {
  // This also refuses a circle of links.
  const existing = await stat(path).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') throw error;
  });
  if (!existing) return { target: await fileToCreate(path) };
  if (!existing.isFile()) throw new Error('it exists, and is not a regular file');
  await access(path, constants.W_OK);
  return { target: await realpath(path), existing };
}

/** Only root may give a file away, and some file systems have neither owners nor modes. */
async function inherit(file: FileHandle, { uid, gid, mode }: Stats): Promise<void> {
  const keepGroup = (): Promise<void> => file.chown(-1, gid).catch(() => undefined);
  await file.chmod(mode & 0o777).catch(() => undefined);
  await file.chown(uid, gid).catch(keepGroup);
}

/** After any failure or crash, `path` holds either its old content or all of the new. */
export async function writeAtomically(
  path: string,
  content: string | Iterable<string> | AsyncIterable<string>,
): Promise<void> {
  let temporary: string | undefined;
  try {
    const { target, existing } = await destination(path);
    temporary = temporaryBeside(target);
    const file = await open(temporary, 'wx', existing && existing.mode & 0o777);
    try {
      if (existing) await inherit(file, existing);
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
