import { packageVersion } from '../base/version';
import { loadedAddon } from './load';

export interface BuildInfo {
  /** The version of this package. */
  version: string;
  /** Such as `linux-x64`. */
  platform: string;
  /** `wasm` where no native binary loads, or if GENSVM_PCP_BACKEND says so. */
  backend: 'native' | 'wasm';
  /** True for the binary that came with the package, false for one compiled here. */
  prebuilt: boolean;
  /** The file that the addon was loaded from. */
  addonPath: string;
  /** The instruction set that the solvers' own loops use: `avx512`, `avx2` or `baseline`. */
  simd: string;
  blas: {
    /** `OpenBLAS`, `Accelerate` or `built-in`. The last two give the version of LAPACK. */
    name: string;
    version: string;
    /** The processor family whose kernels are in use, such as `Haswell`. */
    kernel: string;
    /** True if it is part of the addon, false if it is a shared library of the system. */
    static: boolean;
  };
}

/** What is running: worth quoting in a bug report or beside a timing. It loads the addon. */
export function buildInfo(): BuildInfo {
  const { addon, backend, file, prebuilt } = loadedAddon();
  return {
    version: packageVersion(),
    platform: `${process.platform}-${process.arch}`,
    backend,
    prebuilt,
    addonPath: file,
    simd: addon.simdTarget(),
    blas: addon.blasInfo(),
  };
}
