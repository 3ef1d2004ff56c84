import type { Size } from '../../../../image/picture.js';

/** What a frame holds. Alpha is coded as grey is, but keeps every 0 and 255. */
export type FrameKind = '420' | '422' | '444' | 'grey' | 'alpha';

export interface FrameFormat extends Size {
  readonly kind: FrameKind;
  readonly lossless: boolean;
}

export const hasChroma = ({ kind }: FrameFormat): boolean => kind !== 'grey' && kind !== 'alpha';

/** 1 for each way that chroma is halved. A frame without any counts as halved. */
export const chromaShiftsOf = ({ kind }: FrameFormat): { x: number; y: number } => ({
  x: Number(kind !== '444'),
  y: Number(kind !== '444' && kind !== '422'),
});
