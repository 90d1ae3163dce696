import { packageVersion } from '../base/version';
import { loadedAddon } from './load';

export interface BuildInfo {
  /** The version of this package. */
  version: string;
  /** Such as `linux-x64`. */
  platform: string;
  /** True for the binary that came with the package, false for one compiled here. */
  prebuilt: boolean;
  /** The file that the addon was loaded from. */
  addonPath: string;
  /** The instruction set that the solvers' own loops use: `avx512`, `avx2` or `baseline`. */
  simd: string;
  blas: {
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
  const { addon, file, prebuilt } = loadedAddon();
  return {
    version: packageVersion(),
    platform: `${process.platform}-${process.arch}`,
    prebuilt,
    addonPath: file,
    simd: addon.simdTarget(),
    blas: { name: 'OpenBLAS', ...addon.blasInfo() },
  };
}
