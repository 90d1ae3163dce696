// Starts the WebAssembly build of the addon. Each JavaScript thread that uses it has its own.
import { machineMemory } from '../machine/resources';

/** TypeScript declares WebAssembly only for browsers. */
declare const WebAssembly: {
  Memory: new (pages: { initial: number; maximum: number; shared: true }) => {
    buffer: SharedArrayBuffer;
  };
};
type Memory = InstanceType<typeof WebAssembly.Memory>;

/** What Emscripten's module exports. */
type Instantiate = (settings: { wasmMemory: Memory; printErr(line: string): void }) => {
  emnapiInit(options: { context: unknown }): unknown;
};

const PAGE_BYTES = 2 ** 16;
/** A page short of 4 GiB, so that the size itself fits in 32 bits. */
const MOST_PAGES = 2 ** 16 - 1;
const LEAST_PAGES = 2 ** 10;

/**
 * The whole memory at once: its pages cost nothing until they are touched, and V8 can mistake the
 * bounds of a memory that grows while other threads use it.
 */
function reserveMemory(): Memory {
  let pages = Math.min(MOST_PAGES, Math.floor(machineMemory() / PAGE_BYTES));
  for (; ; pages >>= 1) {
    try {
      return new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
    } catch (error) {
      if (pages < 2 * LEAST_PAGES) throw error;
    }
  }
}

export function openWasm(file: string): { exports: unknown; memoryBytes: number } {
  if (typeof WebAssembly === 'undefined') throw new Error('this process has no WebAssembly');
  const { createContext } = require('@emnapi/runtime') as typeof import('@emnapi/runtime');
  const wasmMemory = reserveMemory();
  // Whatever Emscripten would print, it throws as well.
  const instance = (require(file) as Instantiate)({ wasmMemory, printErr: () => undefined });
  const context = createContext();
  // Otherwise it ends at 'beforeExit', from which a program may go on to fit more.
  context.suppressDestroy();
  return { exports: instance.emnapiInit({ context }), memoryBytes: wasmMemory.buffer.byteLength };
}
