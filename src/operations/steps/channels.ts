import {
  channelsFor,
  GREY_WEIGHTS,
  hasAlpha,
  isGrey,
  pixelBytes,
  rowBytes,
  sampleBytes,
  type Channels,
  type Colour,
  type Picture,
  type Shape,
} from '../../image/picture.js';
import { colourIn } from '../colour/conversions.js';
import type { PixelStep, Stage } from '../step.js';
import { rowStage } from './rows.js';

const VECTOR_BYTES = 16;
const SWIZZLE_ZERO = 0x80;
const OPAQUE = { bytes: Uint8Array.of(255), float: new Uint8Array(Float32Array.of(1).buffer) };

const greyOf = (red: number, green: number, blue: number): number =>
  GREY_WEIGHTS[0] * red + GREY_WEIGHTS[1] * green + GREY_WEIGHTS[2] * blue;

/** Repeats grey, and adds or drops alpha: every output sample is an input sample or full. */
function rearrangeStage(input: Shape, output: Shape): Stage {
  const size = sampleBytes(input);
  const pixels = Math.floor(VECTOR_BYTES / Math.max(pixelBytes(input), pixelBytes(output)));
  const pattern = new Uint8Array(2 * VECTOR_BYTES).fill(SWIZZLE_ZERO, 0, VECTOR_BYTES);
  for (let at = 0; at < pixels * pixelBytes(output); at++) {
    const pixel = Math.floor(at / pixelBytes(output));
    const channel = Math.floor(at / size) % output.channels;
    const isAlpha = hasAlpha(output) && channel === output.channels - 1;
    const source = isAlpha ? input.channels - 1 : isGrey(input) ? 0 : channel;
    if (isAlpha && !hasAlpha(input)) pattern[VECTOR_BYTES + at] = OPAQUE[input.layout][at % size];
    else pattern[at] = pixel * pixelBytes(input) + source * size + (at % size);
  }
  const [fromStep, toStep] = [pixels * pixelBytes(input), pixels * pixelBytes(output)];
  return rowStage(output, (workspace) => {
    const address = workspace.store(pattern);
    return (from, to) =>
      workspace.kernels.rearrangeBytes(from, fromStep, address, to, toStep, rowBytes(output));
  });
}

function greyStage(input: Shape, output: Shape): Stage {
  return rowStage(output, ({ kernels, bytes, floats }) => {
    if (input.layout === 'bytes' && input.channels === 3 && output.channels === 1) {
      return (from, to) => kernels.rgbToGrey(from, input.width, to, ...GREY_WEIGHTS);
    }
    const [samples, full, rounding] = input.layout === 'bytes' ? [bytes, 255, 0.5] : [floats, 1, 0];
    return (from, to) => {
      let source = from / sampleBytes(input);
      let target = to / sampleBytes(input);
      for (let x = 0; x < input.width; x++, source += input.channels, target += output.channels) {
        samples[target] = greyOf(samples[source], samples[source + 1], samples[source + 2]) + rounding;
        if (output.channels === 2) samples[target + 1] = input.channels === 4 ? samples[source + 3] : full;
      }
    };
  });
}

/** Converts between grey and RGB, and adds opaque alpha or drops alpha as it stands. No step if nothing changes. */
export function withChannels(input: Picture, channels: Channels): PixelStep[] {
  if (channels === input.channels) return [];
  const toGrey = !isGrey(input) && channels < 3;
  return [
    {
      kind: 'pixels',
      output: { ...input, channels },
      bilevel: input.depth === 1 && !toGrey,
      layouts: ['bytes', 'float'],
      scalable: true,
      build: toGrey ? greyStage : rearrangeStage,
    },
  ];
}

/** Adds opaque alpha if there is none. */
export const withAlpha = (input: Picture): PixelStep[] =>
  withChannels(input, channelsFor(!isGrey(input), true));

/** The fewest channels that hold both the picture and the colour. */
export function channelsWith(input: Picture, [red, green, blue, alpha]: Colour): Channels {
  return channelsFor(!isGrey(input) || red !== green || green !== blue, hasAlpha(input) || alpha < 1);
}

/** The bytes of one pixel of an sRGB colour, in the shape's working space if it has one. */
export function pixelOf(shape: Shape, colour: Colour): Uint8Array {
  const [red, green, blue, alpha] = typeof shape.space === 'object' ? colourIn(shape.space, colour) : colour;
  const samples = [
    ...(isGrey(shape) ? [greyOf(red, green, blue)] : [red, green, blue]),
    ...(hasAlpha(shape) ? [alpha] : []),
  ];
  return shape.layout === 'float'
    ? new Uint8Array(Float32Array.from(samples).buffer)
    : Uint8Array.from(samples, (value) => Math.round(value * 255));
}
