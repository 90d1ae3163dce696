import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';

import { GensvmPcpError, messageOf } from '../base/errors';
import { capMemory } from '../machine/resources';
import { candidateBinaries, prebuildName, type Backend, type Binary } from './binaries';
import { openWasm } from './wasm';

/** The part of the addon that is about the addon itself. */
interface RuntimeAddon {
  blasInfo(): { name: string; version: string; kernel: string; static: boolean };
  findBlasFault(): string;
  simdTarget(): string;
}

export interface LoadedAddon {
  addon: RuntimeAddon;
  backend: Backend;
  file: string;
  prebuilt: boolean;
  /** All that the solvers can address. */
  memoryBytes: number;
}

/** What a call may plan for. The rest is for stacks, models and the gaps between blocks. */
const SHARE_OF_WASM_MEMORY = 0.8;
const FALLBACK_WARNING = 'GENSVM_PCP_WASM';

const listed = (attempts: string[]): string[] => attempts.map((attempt) => `  - ${attempt}`);

function loadFailure(attempts: string[], cause: unknown): GensvmPcpError {
  const lines = [
    `The native addon of gensvm-pcp could not be loaded on ${prebuildName()}, Node ${process.version}.`,
    'Tried:',
    ...listed(attempts),
    'Ways to fix it:',
    '  - Build it here, with a C++17 compiler, make and Python: npm rebuild gensvm-pcp',
    '    (pnpm: pnpm approve-builds; in a clone of the repository: npm run build).',
    '  - If node_modules was copied from another kind of machine, install again on this one.',
    '  - If a bundler is in use, mark gensvm-pcp as external, and ship its folder prebuilds/ too.',
    ...(process.env.GENSVM_PCP_BACKEND ? ['  - Unset GENSVM_PCP_BACKEND.'] : []),
    'See docs/install.md in the package for more.',
  ];
  return new GensvmPcpError('ERR_NATIVE_LOAD', lines.join('\n'), { cause });
}

/** Workers that are started afterwards inherit the mark, and do not say it again. */
function warnOfFallback(attempts: string[]): void {
  if (getEnvironmentData(FALLBACK_WARNING)) return;
  setEnvironmentData(FALLBACK_WARNING, true);
  process.emitWarning(
    `gensvm-pcp runs on WebAssembly, which is slower, because no native binary loaded on ${prebuildName()}. ` +
      'Set GENSVM_PCP_BACKEND=wasm to choose it without this warning.',
    { code: FALLBACK_WARNING, detail: ['Tried:', ...listed(attempts)].join('\n') },
  );
}

function checkBlas(addon: RuntimeAddon): void {
  const routine = addon.findBlasFault();
  if (routine === '') return;
  const { name, version, kernel } = addon.blasInfo();
  const fault = `${name} ${version} computes ${routine} wrongly on this processor with its ${kernel} kernels.`;
  if (name !== 'OpenBLAS') throw new Error(fault);
  const safer = process.arch === 'arm64' ? 'ARMV8' : 'Haswell, or failing that Nehalem';
  throw new Error(
    `${fault} Start Node with the environment variable OPENBLAS_CORETYPE set to ${safer}.`,
  );
}

function open({ backend, prebuilt, needsTrial }: Binary, file: string): LoadedAddon {
  if (needsTrial) (require('./trial') as typeof import('./trial')).requireSoundBinary(file);
  const { exports, memoryBytes } =
    backend === 'wasm' ? openWasm(file) : { exports: require(file), memoryBytes: Infinity };
  const addon = exports as RuntimeAddon;
  if (typeof addon.findBlasFault !== 'function') throw new Error('it is some other module');
  checkBlas(addon);
  return { addon, backend, file, prebuilt, memoryBytes };
}

function openFirst(): LoadedAddon {
  const attempts: string[] = [];
  let cause: unknown;
  for (const binary of candidateBinaries()) {
    try {
      const file = binary.locate();
      if (file !== null) {
        const opened = open(binary, file);
        if (opened.backend === 'wasm' && attempts.length > 0) warnOfFallback(attempts);
        return opened;
      }
      attempts.push(`${binary.description}: not found`);
    } catch (error) {
      cause ??= error;
      attempts.push(`${binary.description}: ${messageOf(error)}`);
    }
  }
  throw loadFailure(attempts, cause);
}

let loaded: LoadedAddon | undefined;

/** The addon and where it came from. It is loaded and checked on first use. */
export function loadedAddon(): LoadedAddon {
  return (loaded ??= openFirst());
}

/** The addon, native or WebAssembly. Each caller declares the part of it that it needs. */
export function loadAddon<T>(): T {
  return loadedAddon().addon as T;
}

let isAbsent = false;

/** For work that can do without it, such as reading a file or predicting. */
export function addonIfAny(): LoadedAddon | undefined {
  try {
    return isAbsent ? loaded : loadedAddon();
  } catch {
    isAbsent = true;
    return undefined;
  }
}

capMemory(() => SHARE_OF_WASM_MEMORY * (addonIfAny()?.memoryBytes ?? Infinity));
