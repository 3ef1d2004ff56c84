// The AVIF file around the coded frames.
import type { Metadata } from '../../../image/header.js';
import { field } from '../../../isobmff/boxes.js';
import type { PiecedItem, Property } from '../../../isobmff/items.js';
import { hasChroma, type FrameFormat } from './av1/format.js';
import { codecConfiguration, type ColourCodes } from './av1/headers.js';
import { fileOfItems, property } from './items.js';

const ALPHA_TYPE = 'urn:mpeg:mpegB:cicp:systems:auxiliary:alpha\0';
const BT_601 = 6;
/** The planes are green, blue and red. */
const NO_MATRIX = 0;
const SRGB = { primaries: 1, transfer: 13 };
const BY_PROFILE = { primaries: 2, transfer: 2 };
const FULL_RANGE = 0x80;

export interface CodedFrame {
  readonly format: FrameFormat;
  readonly obus: readonly Uint8Array[];
}

export const colourCodesFor = (format: FrameFormat, { profile }: Metadata): ColourCodes => ({
  ...(profile ? BY_PROFILE : SRGB),
  matrix: format.lossless && hasChroma(format) ? NO_MATRIX : BT_601,
});

export function avifFile(
  picture: CodedFrame,
  alpha: CodedFrame | undefined,
  metadata: Metadata,
): Uint8Array[] {
  const noFlags = field(4, 0);
  const size = property(
    'ispe',
    false,
    noFlags,
    field(4, picture.format.width),
    field(4, picture.format.height),
  );
  const itemOf = (id: number, { format, obus }: CodedFrame, role: Property): PiecedItem => ({
    id,
    type: 'av01',
    labels: Uint8Array.of(0),
    properties: [
      size,
      property('pixi', false, noFlags, hasChroma(format) ? Uint8Array.of(3, 8, 8, 8) : Uint8Array.of(1, 8)),
      property('av1C', true, codecConfiguration(format)),
      role,
    ],
    references: format.kind === 'alpha' ? [{ type: 'auxl', to: [1] }] : [],
    pieces: obus,
  });
  const { primaries, transfer, matrix } = colourCodesFor(picture.format, metadata);
  const codes = [primaries, transfer, matrix].map((code) => field(2, code));
  const items = [itemOf(1, picture, property('colr', false, 'nclx', ...codes, field(1, FULL_RANGE)))];
  if (alpha) items.push(itemOf(2, alpha, property('auxC', false, noFlags, ALPHA_TYPE)));
  return fileOfItems(items, metadata);
}
