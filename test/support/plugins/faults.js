// Operations that misbehave on purpose.
import { defineOperation } from 'scanline';

const fault = (name, start) =>
  defineOperation({
    name,
    summary: 'Misbehaves.',
    args: {},
    plan: (input) => ({
      kind: 'pixels',
      output: input,
      layouts: ['bytes'],
      build: () => ({ memory: 0, start }),
    }),
  });

export default [
  fault('throws', () => {
    throw new Error('a secret of the plugin');
  }),
  fault('traps', (workspace) => workspace.kernels.copyRows(-16, 0, 0, 0, 1024, 1)),
  fault('exits', () => process.exit(3)),
  fault('sleeps', () => new Promise(() => undefined)),
  fault('spins', () => {
    for (;;);
  }),
];
