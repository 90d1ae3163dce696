// Where the solvers' code may be found, in the order in which it is tried.
import { existsSync } from 'node:fs';
// In this form it stays `path.join` when it is compiled, which file tracers look for.
import path = require('node:path');

import { GensvmPcpError } from '../base/errors';
import { readSystemFile } from '../machine/cgroup';

export type Backend = 'native' | 'wasm';

export interface Binary {
  description: string;
  backend: Backend;
  /** Whether it came with the package. */
  prebuilt: boolean;
  /** Whether it must pass a run in another process before it is trusted with this one. */
  needsTrial: boolean;
  /** The file, or null if there is none. */
  locate(): string | null;
}

const ADDON_FILE = 'gensvm_pcp.node';

const packageRoot = path.resolve(__dirname, '..', '..');
const ifExists = (file: string): string | null => (existsSync(file) ? file : null);

/** The folder of prebuilds/ for this process. Node calls Linux the same on either C library. */
export function prebuildName(): string {
  const isMusl =
    process.platform === 'linux' &&
    /ld-musl|-musl\/libc\.so/.test(readSystemFile('/proc/self/maps'));
  return `${process.platform}${isMusl ? 'musl' : ''}-${process.arch}`;
}

function localBuild(): Binary {
  const locate = (): string | null => {
    const bindings = require('bindings') as (options: object) => string;
    try {
      return bindings({ bindings: ADDON_FILE, module_root: packageRoot, path: true });
    } catch {
      return null;
    }
  };
  const description = `a local build in ${path.join(packageRoot, 'build')}`;
  return { description, backend: 'native', prebuilt: false, needsTrial: false, locate };
}

function prebuilt(backend: Backend): Binary {
  // Written out, so that the file tracers of Next.js and Vercel take the folder along.
  const file = path.join(
    __dirname,
    '../../prebuilds',
    backend === 'wasm' ? 'wasm32/gensvm_pcp.js' : `${prebuildName()}/${ADDON_FILE}`,
  );
  return {
    description: `the prebuilt ${file}`,
    backend,
    prebuilt: true,
    // The macOS binaries are made on Linux, where they cannot be run.
    needsTrial: backend === 'native' && process.platform === 'darwin',
    locate: () => ifExists(file),
  };
}

export function candidateBinaries(): Binary[] {
  const { GENSVM_PCP_ADDON: named, GENSVM_PCP_BACKEND: forced } = process.env;
  if (named) {
    const description = `${named}, which GENSVM_PCP_ADDON names`;
    const locate = (): string | null => ifExists(path.resolve(named));
    return [{ description, backend: 'native', prebuilt: false, needsTrial: false, locate }];
  }
  if (forced && forced !== 'native' && forced !== 'wasm') {
    const message = `GENSVM_PCP_BACKEND must be 'native' or 'wasm', but it is '${forced}'`;
    throw new GensvmPcpError('ERR_NATIVE_LOAD', message);
  }
  return [localBuild(), prebuilt('native'), prebuilt('wasm')].filter(
    ({ backend }) => !forced || backend === forced,
  );
}
