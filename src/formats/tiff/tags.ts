import type { TextField } from '../../image/header.js';

/** Names and numbers as in TIFF 6.0 and its supplements. */
export const Tag = {
  NewSubfileType: 254,
  ImageWidth: 256,
  ImageLength: 257,
  BitsPerSample: 258,
  Compression: 259,
  PhotometricInterpretation: 262,
  FillOrder: 266,
  StripOffsets: 273,
  Orientation: 274,
  SamplesPerPixel: 277,
  RowsPerStrip: 278,
  StripByteCounts: 279,
  XResolution: 282,
  YResolution: 283,
  PlanarConfiguration: 284,
  T4Options: 292,
  ResolutionUnit: 296,
  Predictor: 317,
  WhitePoint: 318,
  ColorMap: 320,
  TileWidth: 322,
  TileLength: 323,
  TileOffsets: 324,
  TileByteCounts: 325,
  SubIFDs: 330,
  InkSet: 332,
  ExtraSamples: 338,
  SampleFormat: 339,
  JPEGTables: 347,
  YCbCrCoefficients: 529,
  YCbCrSubSampling: 530,
  ReferenceBlackWhite: 532,
  XMP: 700,
  IPTC: 33723,
  Photoshop: 34377,
  ICCProfile: 34675,
  GeoKeyDirectory: 34735,
  ImageSourceData: 37724,
  DNGVersion: 50706,
  C2PA: 52545,
} as const;

/** DocumentName, ImageDescription, Software, Artist and Copyright. */
export const TEXT_TAGS: readonly (readonly [TextField, number])[] = [
  ['title', 269],
  ['description', 270],
  ['software', 305],
  ['author', 315],
  ['copyright', 33432],
];

/** What a page shares with EXIF's main directory: description, make, model, orientation, software, date, artist, rating, copyright and the captions of Windows. */
export const DESCRIPTIVE_TAGS: readonly number[] = [
  270, 271, 272, 274, 305, 306, 315, 18246, 33432, 40091, 40092, 40093, 40094, 40095,
];

export const Compression = {
  None: 1,
  CcittRle: 2,
  Group3: 3,
  Group4: 4,
  Lzw: 5,
  Jpeg: 7,
  Deflate: 8,
  PackBits: 32773,
  OldDeflate: 32946,
} as const;

export const Photometric = {
  WhiteIsZero: 0,
  BlackIsZero: 1,
  Rgb: 2,
  Palette: 3,
  Separated: 5,
  YCbCr: 6,
  CieLab: 8,
  IccLab: 9,
  ItuLab: 10,
  ColorFilterArray: 32803,
  LinearRaw: 34892,
} as const;

export const Predictor = { None: 1, Horizontal: 2, FloatingPoint: 3 } as const;
export const SampleFormat = { Unsigned: 1, Signed: 2, Float: 3, Undefined: 4 } as const;
export const ExtraSample = { AssociatedAlpha: 1, UnassociatedAlpha: 2 } as const;
