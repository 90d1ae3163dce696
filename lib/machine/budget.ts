// The one memory budget of a process. Native jobs claim their share of it in the pool, which all
// threads have in common, and wait there. No claim is held while a user's function runs, so calls
// inside calls cannot deadlock.
import { memoryCeiling, memoryLimit } from './resources';

export interface MemoryClaim {
  bytes: number;
  /** The most that all running jobs may claim, this one included. */
  room: number;
}

/** Lesser jobs never wait. Even one on each thread fits in the margin that the limit leaves. */
const LEAST_SHARE_TO_CLAIM = 1 / 512;

let claimedBytes = (): number => 0;
/** What the process held when no job had a claim, as last seen. */
let restingBytes = 0;

/** The pool lies on the floor above, which gives its figure here. */
export function watchClaims(read: () => number): void {
  claimedBytes = read;
}

/** The bytes that a call may plan to use once the jobs that run now have ended. */
export function limitInTurn(): number {
  const claimed = claimedBytes();
  const held = process.memoryUsage.rss();
  if (claimed === 0) restingBytes = held;
  // A job that has just started holds less than it claimed.
  return memoryLimit(Math.max(0, Math.min(claimed, held - restingBytes)));
}

export function claimFor(bytes: number, sharedBytes: number): MemoryClaim {
  if (bytes < LEAST_SHARE_TO_CLAIM * memoryCeiling()) return { bytes: 0, room: 0 };
  // The shared bytes are held already, so the other limit has counted them.
  return { bytes, room: Math.max(0, Math.min(limitInTurn(), memoryCeiling() - sharedBytes)) };
}
