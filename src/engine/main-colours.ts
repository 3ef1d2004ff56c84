import { hasAlpha, isGrey } from '../image/picture.js';
import type { Raster } from '../image/raster.js';

/** As `#rrggbb`. A pixel counts as far as it is opaque; a picture with nothing to see is white. */
export interface Colours {
  average: string;
  /** The first of the palette. */
  dominant: string;
  /** Those that cover the most come first. */
  palette: string[];
}

const MAX_COLOURS = 6;
const ROUNDS = 8;

/** Colours that lie closer than this, in levels, are one. */
const MIN_DISTANCE = 40;

/** A colour that covers less of the picture is left out. */
const MIN_SHARE = 0.01;

/** Pixels are first sorted into bins by the upper half of each sample's bits. */
const BINS = 1 << 12;

interface Patch {
  readonly colour: readonly number[];
  readonly weight: number;
}

function binsOf({ shape, data }: Raster): Patch[] {
  const sums = new Float64Array(4 * BINS);
  const [step, alpha, { channels }] = [isGrey(shape) ? 0 : 1, hasAlpha(shape), shape];
  for (let at = 0; at < data.length; at += channels) {
    const red = data[at];
    const green = data[at + step];
    const blue = data[at + 2 * step];
    const weight = alpha ? data[at + channels - 1] : 1;
    const bin = 4 * (((red >> 4) << 8) | (green & 0xf0) | (blue >> 4));
    sums[bin] += weight * red;
    sums[bin + 1] += weight * green;
    sums[bin + 2] += weight * blue;
    sums[bin + 3] += weight;
  }
  const bins: Patch[] = [];
  for (let bin = 0; bin < sums.length; bin += 4) {
    const weight = sums[bin + 3];
    if (weight > 0) bins.push({ colour: [0, 1, 2].map((channel) => sums[bin + channel] / weight), weight });
  }
  return bins;
}

function meanOf(patches: readonly Patch[]): Patch {
  const weight = patches.reduce((sum, patch) => sum + patch.weight, 0);
  const mean = (channel: number): number =>
    patches.reduce((sum, patch) => sum + patch.colour[channel] * patch.weight, 0) / weight;
  return { colour: [0, 1, 2].map(mean), weight };
}

const squaredDistance = ({ colour: a }: Patch, { colour: b }: Patch): number =>
  (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2;

const nearestTo = (patch: Patch, centres: readonly Patch[]): Patch =>
  centres.reduce((best, centre) =>
    squaredDistance(patch, centre) < squaredDistance(patch, best) ? centre : best,
  );

/** Starts from the fullest bin, and adds the one that is worst served as long as it is distinct. */
function seedsOf(bins: readonly Patch[]): Patch[] {
  const seeds = [bins.reduce((best, bin) => (bin.weight > best.weight ? bin : best))];
  while (seeds.length < MAX_COLOURS) {
    const needs = bins.map((bin) => {
      const squared = squaredDistance(bin, nearestTo(bin, seeds));
      return squared < MIN_DISTANCE ** 2 ? 0 : squared * bin.weight;
    });
    const most = Math.max(...needs);
    if (most === 0) break;
    seeds.push(bins[needs.indexOf(most)]);
  }
  return seeds;
}

/** By k-means. */
function clustersOf(bins: readonly Patch[]): Patch[] {
  let centres = seedsOf(bins);
  for (let round = 0; round < ROUNDS; round++) {
    const members = new Map(centres.map((centre) => [centre, [] as Patch[]]));
    for (const bin of bins) members.get(nearestTo(bin, centres))?.push(bin);
    centres = [...members.values()].filter((group) => group.length > 0).map(meanOf);
  }
  return centres.sort((a, b) => b.weight - a.weight);
}

const hexOf = ({ colour }: Patch): string => `#${Buffer.from(colour.map(Math.round)).toString('hex')}`;

/** The colours of a frame of bytes. */
export function coloursOf(frame: Raster): Colours {
  const seen = binsOf(frame);
  const bins = seen.length > 0 ? seen : [{ colour: [255, 255, 255], weight: 1 }];
  const all = meanOf(bins);
  const palette = clustersOf(bins)
    .filter(({ weight }) => weight >= MIN_SHARE * all.weight)
    .map(hexOf);
  return { average: hexOf(all), dominant: palette[0], palette };
}
