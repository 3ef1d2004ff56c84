import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';

// A container's limits. Node 20 sees no CPU quota, and a limit may be set on any ancestor of the process's group.

export interface CgroupLimits {
  /** Infinity where there is no limit. */
  readonly cpus: number;
  readonly memoryBytes: number;
}

function read(path: string): string {
  try {
    return readFileSync(path, 'utf8').trim();
  } catch {
    return '';
  }
}

/** The folders of the process's group and its ancestors, for a v1 controller, or for v2 if that is empty. */
function foldersOf(controller: string, root: string): string[] {
  const group = read(join(root, 'proc/self/cgroup'))
    .split('\n')
    .map((line) => /^\d+:([^:]*):(.*)$/.exec(line))
    .find((match) => match?.[1].split(',').includes(controller))?.[2];
  const mount = read(join(root, 'proc/self/mountinfo'))
    .split('\n')
    .map((line) => /^(?:\S+ ){3}(\S+) (\S+) .*- (cgroup2?) \S+ (\S+)$/.exec(line))
    .find((match) =>
      controller
        ? match?.[3] === 'cgroup' && match[4].split(',').includes(controller)
        : match?.[3] === 'cgroup2',
    );
  if (group === undefined || !mount) return [];
  // A container may be shown only its own part of the tree.
  const names = posix.relative(mount[1], group).split('/').filter(Boolean);
  const below = names.includes('..') ? [] : names;
  return Array.from({ length: below.length + 1 }, (_, depth) =>
    join(root, mount[2], ...below.slice(0, depth)),
  );
}

/** "max", -1 and a missing file all mean no limit. */
const least = (values: readonly number[]): number => Math.min(...values.filter((value) => value > 0));

export function cgroupLimits(root = '/'): CgroupLimits {
  const number = (folder: string, file: string): number => Number(read(join(folder, file)));
  const unified = foldersOf('', root);
  return {
    cpus: least([
      ...unified.map((folder) => {
        const [quota, period] = read(join(folder, 'cpu.max')).split(' ').map(Number);
        return quota / period;
      }),
      ...foldersOf('cpu', root).map(
        (folder) => number(folder, 'cpu.cfs_quota_us') / number(folder, 'cpu.cfs_period_us'),
      ),
    ]),
    memoryBytes: least([
      ...unified.map((folder) => number(folder, 'memory.max')),
      ...foldersOf('memory', root).map((folder) => number(folder, 'memory.limit_in_bytes')),
    ]),
  };
}
