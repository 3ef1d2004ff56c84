import type { Workspace } from '../../workspace/workspace.js';

const PIXELS_AT_ONCE = 4;

/** Converts rows of `width` pixels of `fromBytes` into pixels that are made of the bytes at `picks`. */
export function createShuffle(
  workspace: Workspace,
  width: number,
  fromBytes: number,
  picks: readonly number[],
): (from: number, to: number) => void {
  const toBytes = picks.length;
  const pattern = workspace.allocate(32);
  for (let pixel = 0; pixel < PIXELS_AT_ONCE; pixel++) {
    workspace.bytes.set(
      picks.map((pick) => pixel * fromBytes + pick),
      pattern + pixel * toBytes,
    );
  }
  const [fromStep, toStep] = [PIXELS_AT_ONCE * fromBytes, PIXELS_AT_ONCE * toBytes];
  return (from, to) => workspace.kernels.rearrangeBytes(from, fromStep, pattern, to, toStep, width * toBytes);
}
