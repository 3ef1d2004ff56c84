import { hasAlpha, type Channels, type Colour, type Picture, type Shape } from '../../image/picture.js';
import type { Stage, Step } from '../step.js';
import { channelsWith, pixelOf, withChannels } from './channels.js';
import { rowStage } from './rows.js';

function flattenStage(input: Shape, output: Shape, colour: Colour): Stage {
  const { width, channels } = input;
  const pixel = pixelOf(input, colour);
  return rowStage(output, (workspace) => {
    if (input.layout === 'float') {
      const background = workspace.store(pixel);
      return (from, to) => workspace.kernels.flattenFloats(from, width, channels, background, to);
    }
    const lanes = Array.from({ length: 16 }, (_, lane) => lane);
    const pattern = workspace.store(
      Uint8Array.of(
        ...lanes.map((lane) => pixel[lane % channels]),
        ...lanes.map((lane) => lane - (lane % channels) + channels - 1),
        ...lanes.map((lane) => lane + Math.floor(lane / (channels - 1))),
      ),
    );
    return (from, to) => workspace.kernels.flattenBytes(from, width, channels, pattern, to);
  });
}

/** Lays the picture over a colour and drops its alpha. A colour that is not opaque lies on white itself. */
export function flattenOn(input: Picture, [red, green, blue, alpha]: Colour): Step[] {
  if (!hasAlpha(input)) return [];
  const onWhite = (value: number): number => value * alpha + 1 - alpha;
  const colour: Colour = [onWhite(red), onWhite(green), onWhite(blue), 1];
  const channels = channelsWith(input, colour);
  return [
    ...withChannels(input, channels),
    {
      kind: 'pixels',
      output: { ...input, channels: (channels - 1) as Channels },
      layouts: ['bytes', 'float'],
      scalable: true,
      build: (from, to) => flattenStage(from, to, colour),
    },
  ];
}
