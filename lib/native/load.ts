let addon: unknown;

/** The native addon, loaded on first use. Each caller declares the part of it that it needs. */
export function loadAddon<T>(): T {
  addon ??= (require('bindings') as (file: string) => unknown)('gensvm_pcp.node');
  return addon as T;
}
