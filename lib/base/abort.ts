interface Watch {
  listeners: Set<() => void>;
  callAll: () => void;
}

const watches = new WeakMap<AbortSignal, Watch>();

function startWatching(signal: AbortSignal): Watch {
  const listeners = new Set<() => void>();
  const watch = { listeners, callAll: () => listeners.forEach((listener) => listener()) };
  signal.addEventListener('abort', watch.callAll);
  watches.set(signal, watch);
  return watch;
}

/**
 * Calls `listener` when `signal` aborts, until the returned function is called. All share one event
 * listener, because a server may pass one signal to more calls than Node allows without a warning.
 */
export function onAbort(signal: AbortSignal | undefined, listener: () => void): () => void {
  if (!signal) return () => undefined;
  const { listeners, callAll } = watches.get(signal) ?? startWatching(signal);
  listeners.add(listener);
  return () => {
    if (!listeners.delete(listener) || listeners.size > 0) return;
    signal.removeEventListener('abort', callAll);
    watches.delete(signal);
  };
}

/** Settles as `start()` does, or with the signal's reason as soon as it aborts. */
export async function untilAborted<T>(
  signal: AbortSignal | undefined,
  start: () => Promise<T>,
): Promise<T> {
  if (!signal) return start();
  if (signal.aborted) throw signal.reason;
  let stopListening = (): void => undefined;
  const aborted = new Promise<never>((_, reject) => {
    stopListening = onAbort(signal, () => reject(signal.reason));
  });
  // `start` may both abort the signal and throw, and then no race handles this.
  aborted.catch(() => undefined);
  try {
    return await Promise.race([start(), aborted]);
  } finally {
    stopListening();
  }
}
