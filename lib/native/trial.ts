// A binary that has never been run can fail in ways that no `try` catches. So it is run first in a
// process of its own (first-run.ts), and the verdict is kept.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir, release } from 'node:os';
import path from 'node:path';

/** All that the other process prints if the binary is sound. */
export const PASSED = 'passed';

const PATIENCE_MS = 20_000;
/** A failure may have been the machine's, at a busy moment. */
const FAILURE_STANDS_MS = 24 * 3600 * 1000;

interface Verdict {
  fault: string | null;
  time: number;
}

/** A verdict holds for one binary, in one Node, on one release of the system. */
function verdictFile(binary: string): string {
  const name = createHash('sha256')
    .update(readFileSync(binary))
    .update(JSON.stringify([process.version, process.arch, release()]))
    .digest('hex');
  const caches = process.env.XDG_CACHE_HOME || path.join(homedir(), 'Library', 'Caches');
  return path.join(caches, 'gensvm-pcp', `trial-${name.slice(0, 32)}.json`);
}

function recall(file: string): Verdict | undefined {
  try {
    const verdict = JSON.parse(readFileSync(file, 'utf8')) as Verdict;
    const stands = verdict.fault === null || Date.now() - verdict.time < FAILURE_STANDS_MS;
    return stands ? verdict : undefined;
  } catch {
    return undefined;
  }
}

function remember(file: string, verdict: Verdict): void {
  try {
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, JSON.stringify(verdict));
  } catch {
    // With nowhere to keep it, each process holds its own trial.
  }
}

function runTrial(binary: string, patienceMs: number): string | null {
  const script = path.join(__dirname, '..', 'first-run.js');
  const { error, signal, status, stdout } = spawnSync(process.execPath, [script], {
    env: { ...process.env, GENSVM_PCP_ADDON: binary, NODE_OPTIONS: '', ELECTRON_RUN_AS_NODE: '1' },
    stdio: ['ignore', 'pipe', 'ignore'],
    encoding: 'utf8',
    timeout: patienceMs,
    killSignal: 'SIGKILL',
  });
  if ((error as NodeJS.ErrnoException | undefined)?.code === 'ETIMEDOUT') {
    return `it did not finish in ${patienceMs / 1000} s`;
  }
  // That no process could be started says nothing of the binary, and is not remembered.
  if (error) throw new Error(`its trial run could not be started: ${error.message}`);
  if (signal) return `it crashed with ${signal}`;
  if (status === 0 && stdout === PASSED) return null;
  return stdout.replace(PASSED, '') || `it ended with code ${status}`;
}

/** Throws the reason if `binary` crashes, hangs or computes wrongly. */
export function requireSoundBinary(binary: string, patienceMs = PATIENCE_MS): void {
  const file = verdictFile(binary);
  let verdict = recall(file);
  if (!verdict) {
    verdict = { fault: runTrial(binary, patienceMs), time: Date.now() };
    remember(file, verdict);
  }
  if (verdict.fault === null) return;
  throw new Error(`it failed a trial run: ${verdict.fault} (delete ${file} to try again)`);
}
