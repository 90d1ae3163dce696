// What a search keeps grows until it ends, so no single job's claim covers it. Searches that keep
// much take turns as a whole.
import { AsyncLocalStorage } from 'node:async_hooks';
import { untilAborted } from '../base/abort';
import { memoryCeiling } from './resources';

/** Lesser searches never wait. */
const LEAST_SHARE = 1 / 32;

/** Set for a search's callbacks: a search that they start must not wait for the one around it. */
const withinTurn = new AsyncLocalStorage<true>();
const waiting: { bytes: number; start(): void }[] = [];
let running = 0;
let promised = 0;

function startThoseThatFit(): void {
  while (waiting.length > 0 && (running === 0 || promised + waiting[0].bytes <= memoryCeiling())) {
    waiting.shift()?.start();
  }
  // While it is enabled, every promise of the process costs more.
  if (running === 0) withinTurn.disable();
}

/**
 * Runs a search that will come to hold `bytes`, when those before it leave room. An abort ends the
 * wait, and `search` is called to report it in its own way.
 */
export async function whenRoomToKeep<T>(
  bytes: number,
  signal: AbortSignal | undefined,
  search: () => Promise<T>,
): Promise<T> {
  if (bytes < LEAST_SHARE * memoryCeiling() || withinTurn.getStore()) return search();
  let hasStarted = false;
  const turn = { bytes, start: (): void => undefined };
  const takeTurn = (): Promise<void> =>
    new Promise((resolve) => {
      turn.start = () => {
        hasStarted = true;
        running++;
        promised += bytes;
        resolve();
      };
      waiting.push(turn);
      startThoseThatFit();
    });
  await untilAborted(signal, takeTurn).catch(() => undefined);
  if (waiting.includes(turn)) waiting.splice(waiting.indexOf(turn), 1);
  try {
    return await (hasStarted ? withinTurn.run(true, search) : search());
  } finally {
    if (hasStarted) {
      running--;
      promised -= bytes;
    }
    startThoseThatFit();
  }
}
