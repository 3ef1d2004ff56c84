import { defineConfig } from 'vitest/config';

const project = (name, testTimeout, options) => ({
  test: { name, include: [`test/${name}/**/*.test.ts`], testTimeout, hookTimeout: testTimeout, ...options },
});

/** Loading the engine once for each process, and not for each file, saves a third of the time. */
const SHARED = { isolate: false, maxWorkers: '100%' };

export default defineConfig({
  test: {
    projects: [
      project('unit', 60_000, SHARED),
      project('corpus', 180_000, SHARED),
      project('system', 600_000, { fileParallelism: false, sequence: { groupOrder: 1 } }),
    ],
  },
});
