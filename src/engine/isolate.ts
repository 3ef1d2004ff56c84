import type { IsolatedCall } from '../image/job.js';

/** Makes the call here and now: in a codec's own thread, or for a host that offers no other. */
export async function callInThisThread({ module, name, input }: IsolatedCall): Promise<unknown> {
  const exports = (await import(module)) as Record<string, (input: unknown) => unknown>;
  return exports[name](input);
}
