import { expect, test } from 'vitest';
import { cgroupLimits } from '../../src/config/cgroup.js';
import { folderWith } from '../support/origin.js';

const limitsWith = (files) => cgroupLimits(folderWith(files).path);

test("under v2, the least limit of the process's own group and its ancestors holds", () => {
  expect(
    limitsWith({
      'proc/self/cgroup': '0::/pods/one\n',
      'proc/self/mountinfo':
        '30 24 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n',
      'sys/fs/cgroup/pods/cpu.max': '150000 100000\n',
      'sys/fs/cgroup/pods/memory.max': 'max\n',
      'sys/fs/cgroup/pods/one/cpu.max': 'max 100000\n',
      'sys/fs/cgroup/pods/one/memory.max': '5000\n',
      'sys/fs/cgroup/pods/two/memory.max': '9\n',
    }),
  ).toEqual({ cpus: 1.5, memoryBytes: 5000 });
});

test('under v1, a container may see only its own group', () => {
  expect(
    limitsWith({
      'proc/self/cgroup': '5:cpuset:/\n4:memory:/system/a\n3:cpu,cpuacct:/docker/a\n',
      'proc/self/mountinfo': [
        '31 24 0:27 /docker/a /sys/fs/cgroup/cpu ro - cgroup cgroup rw,cpu,cpuacct',
        '32 24 0:28 / /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory',
      ].join('\n'),
      'sys/fs/cgroup/cpu/cpu.cfs_quota_us': '300000\n',
      'sys/fs/cgroup/cpu/cpu.cfs_period_us': '100000\n',
      'sys/fs/cgroup/memory/memory.limit_in_bytes': '9223372036854771712\n',
      'sys/fs/cgroup/memory/system/a/memory.limit_in_bytes': '7000\n',
    }),
  ).toEqual({ cpus: 3, memoryBytes: 7000 });
});

test('without cgroups there is no limit', () => {
  expect(limitsWith({})).toEqual({ cpus: Infinity, memoryBytes: Infinity });
});
