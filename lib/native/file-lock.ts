// A lock on a file, held by the operating system, so that it ends with its holder however that dies.
import { spawn } from 'node:child_process';
import { constants, open, realpath, type FileHandle } from 'node:fs/promises';
import { loadAddon, loadedAddon } from './load';

export type LockOutcome = { unlock(): Promise<unknown> } | 'busy' | 'unsupported';

interface LockAddon {
  lockFile(file: { fd: number }): 'locked' | 'busy' | 'unsupported';
  unlockFile(file: { fd: number }): void;
}

/** Flags of `open` that Node passes on but has no names for. */
const WINDOWS = { noSharing: 0x1000_0000, deleteOnClose: 0x40 };
const BSD = { exclusiveLock: 0x20 };

function lockWithAddon({ fd }: FileHandle): LockOutcome {
  const addon = loadAddon<LockAddon>();
  const outcome = addon.lockFile({ fd });
  return outcome === 'locked' ? { unlock: async () => addon.unlockFile({ fd }) } : outcome;
}

async function lockByOpening(path: string, flags: number): Promise<LockOutcome> {
  try {
    const holder = await open(path, flags);
    return { unlock: () => holder.close() };
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    return code === 'EBUSY' || code === 'EAGAIN' ? 'busy' : 'unsupported';
  }
}

/** The lock belongs to the open file, which the command shares, so it outlasts the command. */
function runFlock(flag: string, { fd }: FileHandle): Promise<'done' | 'busy' | 'unsupported'> {
  return new Promise((resolve) => {
    const child = spawn('flock', [flag, '3'], { stdio: ['ignore', 'ignore', 'pipe', fd] });
    let complained = false;
    child.stderr?.on('data', () => (complained = true));
    child.on('error', () => resolve('unsupported'));
    child.on('close', (code) => {
      resolve(code === 0 ? 'done' : code === 1 && !complained ? 'busy' : 'unsupported');
    });
  });
}

async function lockWithCommand(handle: FileHandle): Promise<LockOutcome> {
  const outcome = await runFlock('-n', handle).catch(() => 'unsupported' as const);
  return outcome === 'done'
    ? { unlock: () => runFlock('-u', handle).catch(() => undefined) }
    : outcome;
}

/** Locks the file that `handle` has open at `path`, without waiting. Others can still read it. */
export async function lockFile(path: string, handle: FileHandle): Promise<LockOutcome> {
  if (process.platform === 'win32') {
    // Windows would keep readers out of a locked file, so a file beside it stands in.
    const flags = constants.O_RDWR | constants.O_CREAT | WINDOWS.noSharing | WINDOWS.deleteOnClose;
    return lockByOpening(`${await realpath(path)}.lock`, flags);
  }
  if (loadedAddon().backend === 'native') return lockWithAddon(handle);
  // WebAssembly cannot call flock. These two take the very same lock, so the back ends can mix.
  return /darwin|bsd/.test(process.platform)
    ? lockByOpening(path, constants.O_RDONLY | constants.O_NONBLOCK | BSD.exclusiveLock)
    : lockWithCommand(handle);
}
