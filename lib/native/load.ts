import { existsSync } from 'node:fs';
import path from 'node:path';

import { GensvmPcpError } from '../base/errors';

const ADDON_FILE = 'gensvm_pcp.node';
const PLATFORM = `${process.platform}-${process.arch}`;

const packageRoot = path.resolve(__dirname, '..', '..');

/** The part of the addon that is about the addon itself. */
interface RuntimeAddon {
  blasInfo(): { version: string; kernel: string; static: boolean };
  findBlasFault(): string;
  simdTarget(): string;
}

export interface LoadedAddon {
  addon: RuntimeAddon;
  file: string;
  prebuilt: boolean;
}

interface Source {
  description: string;
  /** The file, or null if there is none. */
  locate(): string | null;
}

const ifExists = (file: string): string | null => (existsSync(file) ? file : null);

function locateLocalBuild(): string | null {
  const bindings = require('bindings') as (options: object) => string;
  try {
    return bindings({ bindings: ADDON_FILE, module_root: packageRoot, path: true });
  } catch {
    return null;
  }
}

const prebuiltFile = path.join(packageRoot, 'prebuilds', PLATFORM, ADDON_FILE);

function sources(): Source[] {
  const named = process.env.GENSVM_PCP_ADDON;
  if (named) {
    const locate = (): string | null => ifExists(path.resolve(named));
    return [{ description: `${named}, which GENSVM_PCP_ADDON names`, locate }];
  }
  return [
    {
      description: `a local build in ${path.join(packageRoot, 'build')}`,
      locate: locateLocalBuild,
    },
    { description: `the prebuilt ${prebuiltFile}`, locate: () => ifExists(prebuiltFile) },
  ];
}

function loadFailure(attempts: string[], cause: unknown): GensvmPcpError {
  const lines = [
    `The native addon of gensvm-pcp could not be loaded on ${PLATFORM}, Node ${process.version}.`,
    'Tried:',
    ...attempts.map((attempt) => `  - ${attempt}`),
    'Ways to fix it:',
    '  - Build it here, with a C++17 compiler, make and Python: npm rebuild gensvm-pcp',
    '    (pnpm: pnpm approve-builds; in a clone of the repository: npm run build).',
    '  - If node_modules was copied from another kind of machine, install again on this one.',
    '  - If a bundler is in use, mark gensvm-pcp as external.',
    '  - On Alpine, an image with glibc, such as node:slim, needs no build.',
    'See docs/install.md in the package for more.',
  ];
  return new GensvmPcpError('ERR_NATIVE_LOAD', lines.join('\n'), { cause });
}

function openFirst(): LoadedAddon {
  const attempts: string[] = [];
  let cause: unknown;
  for (const { description, locate } of sources()) {
    try {
      const file = locate();
      if (file !== null) {
        const addon = require(file) as RuntimeAddon;
        if (typeof addon.findBlasFault !== 'function') throw new Error('it is some other module');
        return { addon, file, prebuilt: file === prebuiltFile };
      }
      attempts.push(`${description}: not found`);
    } catch (error) {
      cause ??= error;
      attempts.push(`${description}: ${(error as Error).message}`);
    }
  }
  throw loadFailure(attempts, cause);
}

function checkBlas(addon: RuntimeAddon): void {
  const routine = addon.findBlasFault();
  if (routine === '') return;
  const { version, kernel } = addon.blasInfo();
  const safer = process.arch === 'arm64' ? 'ARMV8' : 'Haswell, or failing that Nehalem';
  throw new GensvmPcpError(
    'ERR_NATIVE_LOAD',
    `OpenBLAS ${version} computes ${routine} wrongly on this processor with its ${kernel} ` +
      `kernels. Start Node with the environment variable OPENBLAS_CORETYPE set to ${safer}.`,
  );
}

let loaded: LoadedAddon | undefined;

/** The addon and where it came from. It is loaded and checked on first use. */
export function loadedAddon(): LoadedAddon {
  if (!loaded) {
    const opened = openFirst();
    checkBlas(opened.addon);
    loaded = opened;
  }
  return loaded;
}

/** The native addon. Each caller declares the part of it that it needs. */
export function loadAddon<T>(): T {
  return loadedAddon().addon as T;
}
