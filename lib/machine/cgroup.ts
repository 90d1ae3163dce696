// A container's limits, from Linux's control groups of either version. Node 20 knows no CPU quota,
// and sees a memory limit only on the process's own group, not on a group above it.
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';

export type ReadText = (path: string) => string;

/** Empty where the file is absent, as all of them are on other systems. */
export function readSystemFile(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

interface Mount {
  /** The group that the mount shows at its top. */
  top: string;
  folder: string;
}

/** Version 1 has a hierarchy for each controller. Version 2 has one, whose controller is ''. */
function mountsOf(controller: string, read: ReadText): Mount[] {
  const unescape = (text: string): string =>
    text.replace(/\\([0-7]{3})/g, (_, octal: string) => String.fromCharCode(parseInt(octal, 8)));
  return read('/proc/self/mountinfo')
    .split('\n')
    .flatMap((line) => {
      const [place, fileSystem = ''] = line.split(' - ');
      const [type, , options = ''] = fileSystem.split(' ');
      const matches = controller
        ? type === 'cgroup' && options.split(',').includes(controller)
        : type === 'cgroup2';
      if (!matches) return [];
      const [top, folder] = place.split(' ').slice(3).map(unescape);
      return [{ top, folder }];
    });
}

/** The folders of this process's group and of every group above it that can be seen. */
function foldersOf(controller: string, read: ReadText): string[] {
  const group = read('/proc/self/cgroup')
    .split('\n')
    .map((line) => /^\d+:([^:]*):(\/.*)$/.exec(line))
    .find((match) => match?.[1].split(',').includes(controller))?.[2];
  if (group === undefined) return [];
  return mountsOf(controller, read).flatMap(({ top, folder }) => {
    const below = posix.relative(top, group).split('/').filter(Boolean);
    const steps = below.includes('..') ? [] : below;
    return [folder, ...steps.map((_, i) => posix.join(folder, ...steps.slice(0, i + 1)))];
  });
}

/** "No limit" is written as `max`, as -1, or not at all. */
function tightest(limits: number[]): number {
  return Math.min(...limits.filter((limit) => limit > 0));
}

/** In cores, perhaps a fraction. Infinity if there is none. */
export function cpuQuota(read: ReadText = readSystemFile): number {
  const share = (quota: string, period: string): number => Number(quota) / Number(period);
  return tightest([
    ...foldersOf('', read).map((folder) => {
      const [quota, period] = read(`${folder}/cpu.max`).split(' ');
      return share(quota, period);
    }),
    ...foldersOf('cpu', read).map((folder) =>
      share(read(`${folder}/cpu.cfs_quota_us`), read(`${folder}/cpu.cfs_period_us`)),
    ),
  ]);
}

/** In bytes. Infinity if there is none. */
export function memoryQuota(read: ReadText = readSystemFile): number {
  const files = [
    ...foldersOf('', read).flatMap((folder) => [`${folder}/memory.max`, `${folder}/memory.high`]),
    ...foldersOf('memory', read).map((folder) => `${folder}/memory.limit_in_bytes`),
  ];
  return tightest(files.map((file) => Number(read(file))));
}
