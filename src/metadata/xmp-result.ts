import { latin1 } from '../image/byte-reader.js';
import type { Orientation } from '../image/orientation.js';
import { isGrey, type Picture, type Region } from '../image/picture.js';
import { panoramaFor } from './panorama.js';
import { without, withNumber } from './xmp-packet.js';
import { revised, statementsOf, valueOf, withoutUnusedNamespaces, type Statement } from './xmp-properties.js';

/** What a packet must agree with. */
export interface ResultFacts {
  readonly picture: Picture;
  readonly mime: string;
  readonly orientation: Orientation;
  /** The part of the input that it shows, in fractions of that. Absent if the query has turned, flipped or padded it. */
  readonly window?: Region;
  /** Whether the input's own orientation has been applied to its pixels. */
  readonly turned: boolean;
  readonly resized: boolean;
  readonly keepsProfile: boolean;
}

/** Lists of previews. */
const PREVIEWS = ['xmp:Thumbnails', 'xap:Thumbnails', 'xmp:PageInfo'];

/** A value that is a JPEG, PNG, GIF or WebP in base64, as phones store the picture before its effects. */
const ENCODED_PICTURE = /(["'>])\s*(?:\/9j\/|iVBORw0K|R0lGOD|UklGR)[^"'<]*/g;

/** These announce what lay beside the picture: a gain map, depth, sound, video, more XMP, or a C2PA manifest. */
const ATTACHMENTS =
  /^(?:(?:hdrgm|HDRGainMap|apdi|Container|Device|GDepth|GImage|GAudio):|GCamera:(?:MotionPhoto|MicroVideo)|xmpNote:HasExtendedXMP$|dcterms:provenance$)/;

/** Faces and other marked areas, as places in the stored picture. */
const REGIONS = ['mwg-rs:Regions', 'MP:RegionInfo', 'Iptc4xmpExt:ImageRegion'];

const PIXEL_UNIT = /rbUnit(?:>|=["'])pixel/;

/** These say how the input's pixels were coded. */
const OF_CODING =
  /^tiff:(?:BitsPerSample|Compression|PhotometricInterpretation|SamplesPerPixel|PlanarConfiguration|YCbCr)/;

const PANORAMA = 'GPano:';
const PANORAMA_PLACE = /^GPano:(?:CroppedArea|FullPano|LargestValidInteriorRect)/;
/** More than the namespace has. */
const MAX_PANORAMA_NUMBERS = 32;

/** As `photoshop:ColorMode` numbers them. */
const [GREY_MODE, RGB_MODE] = [1, 3];

/** The numbers that place the result in its panorama. Nothing if it is a panorama no more. */
function panoramaOf(packet: string, { window, picture }: ResultFacts): Map<string, number> | undefined {
  if (!window) return undefined;
  const stated = new Map<string, number>();
  for (const statement of statementsOf(packet)) {
    if (PANORAMA_PLACE.test(statement.name) && stated.size < MAX_PANORAMA_NUMBERS)
      stated.set(statement.name.slice(PANORAMA.length), Number(valueOf(packet, statement)));
  }
  // One that states no place is the full sphere.
  return stated.size === 0 && isWhole(window) ? stated : panoramaFor(stated, window, picture);
}

const isWhole = (window: Region | undefined): boolean => window?.width === 1 && window.height === 1;

/** A copy that describes the result and has no picture in it. `dropped` says that it tells less than the original. */
export function xmpForResult(xmp: Uint8Array, result: ResultFacts): { xmp: Uint8Array; dropped: boolean } {
  const { width, height } = result.picture;
  // As Latin-1, a packet keeps its bytes whatever they are.
  const original = latin1(xmp);
  const packet = PREVIEWS.reduce(without, original).replaceAll(ENCODED_PICTURE, '$1');
  let dropped = packet.length < original.length;

  const facts = new Map<string, string | number>([
    ['tiff:ImageWidth', width],
    ['tiff:ImageLength', height],
    ['exif:PixelXDimension', width],
    ['exif:PixelYDimension', height],
    ['dc:format', result.mime],
    ['photoshop:ColorMode', isGrey(result.picture) ? GREY_MODE : RGB_MODE],
  ]);
  const panorama = panoramaOf(packet, result);
  for (const [name, value] of panorama ?? []) facts.set(PANORAMA + name, value);
  const isLost = (name: string): boolean =>
    ATTACHMENTS.test(name) ||
    (name.startsWith(PANORAMA) && !panorama) ||
    (REGIONS.includes(name) && (result.turned || !isWhole(result.window)));

  function revise(statement: Statement): string | null | undefined {
    const { name, value } = statement;
    const isInPixels = name === 'Iptc4xmpExt:ImageRegion' && PIXEL_UNIT.test(valueOf(packet, statement));
    if (isLost(name) || (isInPixels && result.resized)) {
      dropped = true;
      return null;
    }
    if (OF_CODING.test(name) || (name === 'photoshop:ICCProfile' && !result.keepsProfile)) return null;
    if (name === 'mwg-rs:Regions')
      return withNumber(withNumber(valueOf(packet, statement), 'stDim:w', width), 'stDim:h', height);
    return value.end > value.start ? facts.get(name)?.toString() : undefined;
  }
  const described = withNumber(revised(packet, revise), 'tiff:Orientation', result.orientation);
  return { xmp: Buffer.from(dropped ? withoutUnusedNamespaces(described) : described, 'latin1'), dropped };
}
