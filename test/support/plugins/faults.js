// Operations and a format that misbehave on purpose.
import { cannotApply, defineFormat, defineOperation, matchesAt } from 'scanline';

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

function spin() {
  for (;;);
}

/** Moves this worker's clock past any deadline, so that a test needs no short one, which honest jobs could miss. */
function passAnHour() {
  const now = performance.now.bind(performance);
  performance.now = () => now() + 3_600_000;
}

/** Calls a function of codec.js, and reports its result as a refusal. */
const viaCodec = (name) =>
  fault(`codec_${name}`, async (workspace, job) => {
    const module = new URL('codec.js', import.meta.url).href;
    const result = job.isolate({ module, name });
    if (name === 'spin') setTimeout(passAnHour);
    throw cannotApply(`It gave ${await result}.`);
  });

/** A JPEG goes to a shared worker, which this ends if the JPEG says so. */
const sniff = (head) => (matchesAt(head, '\xff\xd8\xffKILL') ? process.exit(3) : matchesAt(head, 'SPIN'));

export default [
  fault('throws', () => {
    throw new Error('a secret of the plugin');
  }),
  fault('traps', (workspace) => workspace.kernels.copyRows(-16, 0, 0, 0, 1024, 1)),
  fault('exits', () => process.exit(3)),
  fault('sleeps', () => new Promise(passAnHour)),
  fault('spins', spin),
  ...['count', 'trap', 'spin'].map(viaCodec),
  defineFormat({ name: 'spin', mime: 'image/x-spin', sniff, open: spin }),
];
