// Which references lend their vectors to a frame's motion field (section 7.9.1).
import type { FrameTask } from './frame-task.js';
import { Reference } from './headers/references.js';
import { distanceBetween } from './headers/sequence.js';

/** MFMV_STACK_SIZE. The last frame takes one of these places even if it lends nothing. */
const MAX_SOURCES = 3;
const MAX_DISTANCE = 31;

export interface MotionSource {
  readonly vectors: number;
  /** From the frame to the source. */
  readonly distance: number;
}

/** Later ones take precedence. */
export function motionSourcesOf({ header, references }: FrameTask): MotionSource[] {
  const { sequence, opening, size, inter } = header;
  if (!inter?.usesMotionField) return [];
  const sourceOf = (index: number): MotionSource | undefined => {
    const frame = references[index];
    if (!frame?.header.inter || !frame.header.sequence.inter.hasMotionField) return undefined;
    if (frame.header.size.columns !== size.columns || frame.header.size.rows !== size.rows) return undefined;
    return {
      vectors: frame.store.vectors,
      distance: distanceBetween(sequence, opening.orderHint, inter.hints[index]),
    };
  };
  const isOverlay =
    references[Reference.last]?.header.inter?.hints[Reference.alternate] === inter.hints[Reference.golden];
  const later = [Reference.backward, Reference.alternate2, Reference.alternate]
    .map(sourceOf)
    .filter((source) => source && source.distance > 0);
  return [isOverlay ? undefined : sourceOf(Reference.last), ...later, sourceOf(Reference.last2)]
    .slice(0, MAX_SOURCES)
    .filter(
      (source): source is MotionSource => source !== undefined && Math.abs(source.distance) <= MAX_DISTANCE,
    );
}
