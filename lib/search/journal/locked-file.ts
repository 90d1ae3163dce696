// The lock is the operating system's, on the open file. So it ends with its holder, however that
// dies, and it does not depend on process ids, clocks or the name by which the file was reached.
import { constants, open, rm, stat, type FileHandle } from 'node:fs/promises';
import { lockFile, type LockOutcome } from '../../native/file-lock';

/** Claimed before any wait, so that of two calls on one thread it is the second that is refused. */
const claimedPaths = new Set<string>();

function inUse(): Error {
  return new Error('another search is using it; wait for that one to end, or name another file');
}

/** Closing is not enough while a child process that is just starting still shares the file. */
async function unlockAndClose(handle: FileHandle, lock?: LockOutcome): Promise<void> {
  if (typeof lock === 'object') await lock.unlock();
  await handle.close();
}

export class LockedFile {
  private constructor(
    readonly path: string,
    readonly handle: FileHandle,
    private readonly wasCreated: boolean,
    private readonly lock: LockOutcome,
  ) {}

  /** False on a file system that has no locks. */
  get isLocked(): boolean {
    return this.lock !== 'unsupported';
  }

  /** Opens a file to read and write, and creates it if need be. Throws the reason if it cannot. */
  static async open(path: string): Promise<LockedFile> {
    if (claimedPaths.has(path)) throw inUse();
    claimedPaths.add(path);
    try {
      return await LockedFile.acquire(path);
    } catch (error) {
      claimedPaths.delete(path);
      throw error;
    }
  }

  private static async acquire(path: string): Promise<LockedFile> {
    const before = await stat(path).catch(() => undefined);
    if (before && !before.isFile()) throw new Error('it exists, and is not a regular file');
    const handle = await open(path, constants.O_RDWR | constants.O_CREAT);
    let lock: LockOutcome | undefined;
    try {
      lock = await lockFile(path, handle);
      // A file that has lost its name was removed by the search that held it until just now.
      if (lock === 'busy' || (await handle.stat()).nlink === 0) throw inUse();
      return new LockedFile(path, handle, !before, lock);
    } catch (error) {
      await unlockAndClose(handle, lock);
      throw error;
    }
  }

  /** Removes a file that was created here and never written to. */
  async close(): Promise<void> {
    try {
      if (this.wasCreated && (await this.handle.stat()).size === 0) await rm(this.path);
    } finally {
      await unlockAndClose(this.handle, this.lock).finally(() => claimedPaths.delete(this.path));
    }
  }
}
