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
