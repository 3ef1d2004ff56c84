import { defineConfig } from 'vitest/config';

const project = (name, testTimeout) => ({
  test: { name, include: [`test/${name}/**/*.test.ts`], testTimeout, hookTimeout: testTimeout },
});

export default defineConfig({
  test: { projects: [project('unit', 60_000), project('corpus', 180_000), project('system', 600_000)] },
});
