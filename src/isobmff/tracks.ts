import { latin1 } from '../image/byte-reader.js';
import { corrupt, ScanlineError } from '../image/errors.js';
import { boxesIn, field, Fields, openFull, type Box } from './boxes.js';
import type { Item, Meta } from './items.js';
import type { Extent } from './media.js';

// An image sequence: the tracks of a moov box (ISO/IEC 14496-12, and clause 7 of 23008-12).

const MAX_SAMPLES = 100_000;

/** A visual sample entry has its width and height here, and its boxes from there on. */
const ENTRY_SIZE_AT = 24;
const ENTRY_BOXES_AT = 78;

/** Those that mean for a track what they do for an item. */
const TRACK_REFERENCES = ['auxl', 'prem', 'thmb'];

/** What a track of alpha is taken to be if, as from early writers, it does not say. */
const ALPHA_TYPE = Buffer.from('\0\0\0\0urn:mpeg:mpegB:cicp:systems:auxiliary:alpha\0');

export interface Sample extends Extent {
  readonly key: boolean;
}

export interface Sequence {
  /** Each track as an item with no data, so that it is described as a still picture is. */
  readonly meta: Meta;
  /** In milliseconds. */
  readonly delays: readonly number[];
  /** As in `Header`. */
  readonly loop: number;
  samplesOf(track: Item): Sample[];
}

/** The box at the end of a path of types. */
function find(parent: Box | undefined, ...path: string[]): Box | undefined {
  return path.reduce((outer, name) => outer && boxesIn(outer.body).find(({ type }) => type === name), parent);
}

const tableOf = (trak: Box, type: string): Box | undefined => find(trak, 'mdia', 'minf', 'stbl', type);
const damaged = (): Error =>
  corrupt('The image sequence is damaged: its tables do not account for its frames.');

function opened(box: Box | undefined): ReturnType<typeof openFull> {
  if (!box) throw damaged();
  return openFull(box);
}

/** A table is a count, and then that many rows of numbers. */
function rowsOf(fields: Fields, columns: number, size = 4): number[][] {
  const count = fields.number(4);
  if (count > MAX_SAMPLES) throw tooMany();
  return Array.from({ length: count }, () => Array.from({ length: columns }, () => fields.number(size)));
}

const tooMany = (): Error =>
  new ScanlineError('too_large', `The image sequence has over ${MAX_SAMPLES} frames.`);

function lengthsOf(trak: Box): number[] {
  const { fields } = opened(tableOf(trak, 'stsz'));
  const common = fields.number(4);
  return common === 0 ? rowsOf(fields, 1).flat() : rowsOf(fields, 0).map(() => common);
}

function readSamples(trak: Box): Sample[] {
  const lengths = lengthsOf(trak);
  const [wide, syncs] = [tableOf(trak, 'co64'), tableOf(trak, 'stss')];
  const chunks = rowsOf(opened(wide ?? tableOf(trak, 'stco')).fields, 1, wide ? 8 : 4).flat();
  const runs = new Map(
    rowsOf(opened(tableOf(trak, 'stsc')).fields, 3).map(([first, count]) => [first, count]),
  );
  const keys = syncs && new Set(rowsOf(openFull(syncs).fields, 1).flat());
  const samples: Sample[] = [];
  // The tables count chunks and samples from 1.
  for (let chunk = 1, perChunk = 0; chunk <= chunks.length; chunk++) {
    perChunk = runs.get(chunk) ?? perChunk;
    let offset = chunks[chunk - 1];
    for (const length of lengths.slice(samples.length, samples.length + perChunk)) {
      samples.push({ offset, length, key: keys?.has(samples.length + 1) ?? true });
      offset += length;
    }
  }
  if (samples.length < lengths.length) throw damaged();
  return samples;
}

/** The header of a track or of its media begins with two dates. */
function afterDates(box: Box | undefined): { fields: Fields; timeBytes: number } {
  const { version, fields } = opened(box);
  const timeBytes = version === 1 ? 8 : 4;
  fields.take(2 * timeBytes);
  return { fields, timeBytes };
}

function readDelays(trak: Box): number[] {
  const count = lengthsOf(trak).length;
  const ticksPerSecond = afterDates(find(trak, 'mdia', 'mdhd')).fields.number(4) || 1;
  const ticks: number[] = [];
  for (const [run, duration] of rowsOf(opened(tableOf(trak, 'stts')).fields, 2))
    for (const end = Math.min(ticks.length + run, count); ticks.length < end;) ticks.push(duration);
  if (count === 0 || ticks.length === 0) throw damaged();
  // Rounding the times and not the delays keeps a rate such as 30 a second from drifting.
  let time = 0;
  const now = (): number => Math.round((1000 * time) / ticksPerSecond);
  return Array.from({ length: count }, (_, index) => {
    const start = now();
    time += ticks[Math.min(index, ticks.length - 1)];
    return now() - start;
  });
}

/** An edit list that repeats does so for as long as its track lasts. Browsers play a track with none for ever. */
function readLoop(trak: Box): number {
  const list = find(trak, 'edts', 'elst');
  if (!list) return 0;
  const { version, flags, fields: edits } = openFull(list);
  if (!(flags & 1)) return 1;
  const once = edits.number(4) > 0 ? edits.number(version === 1 ? 8 : 4) : 0;
  const { fields, timeBytes } = afterDates(find(trak, 'tkhd'));
  fields.take(8);
  const duration = fields.number(timeBytes);
  const plays = Math.ceil(duration / once);
  return duration < 256 ** timeBytes - 1 && plays <= 0xffff ? plays : 0;
}

function itemOf(trak: Box, entry: Box): Item {
  const size = new Fields(entry.body.subarray(ENTRY_SIZE_AT));
  const ispe = Buffer.concat([0, size.number(2), size.number(2)].map((value) => field(4, value)));
  const boxes = boxesIn(entry.body.subarray(ENTRY_BOXES_AT));
  const references = boxesIn(find(trak, 'tref')?.body ?? new Uint8Array())
    .filter(({ type }) => TRACK_REFERENCES.includes(type))
    .map(({ type, body }) => ({ type, to: [new Fields(body).number(4)] }));
  const auxiliary = references.some(({ type }) => type === 'auxl');
  const kind = boxes.find(({ type }) => type === 'auxi')?.body ?? ALPHA_TYPE;
  return {
    id: afterDates(find(trak, 'tkhd')).fields.number(4),
    type: entry.type,
    labels: Uint8Array.of(0),
    properties: [
      { type: 'ispe', body: ispe },
      ...boxes,
      ...(auxiliary ? [{ type: 'auxC', body: kind }] : []),
    ].map((property) => ({ ...property, essential: property.type === 'av1C' })),
    references,
    extents: [],
  };
}

/** Undefined if no track holds pictures of those types. */
export function parseMovie(body: Uint8Array, sampleTypes: readonly string[]): Sequence | undefined {
  const traks = new Map<Item, Box>();
  for (const trak of boxesIn(body).filter(({ type }) => type === 'trak')) {
    const entry = boxesIn(tableOf(trak, 'stsd')?.body.subarray(8) ?? new Uint8Array()).at(0);
    if (entry && sampleTypes.includes(entry.type)) traks.set(itemOf(trak, entry), trak);
  }
  const isMain = ([item, trak]: [Item, Box]): boolean =>
    !item.references.some(({ type }) => type === 'auxl' || type === 'thmb') &&
    !latin1(find(trak, 'mdia', 'hdlr')?.body ?? new Uint8Array()).startsWith('auxv', 8);
  const main = [...traks].find(isMain);
  if (!main) return undefined;
  const [primary, trak] = main;
  return {
    meta: { primary, items: new Map([...traks.keys()].map((item) => [item.id, item])) },
    delays: readDelays(trak),
    loop: readLoop(trak),
    samplesOf: (item) => readSamples(traks.get(item) ?? trak),
  };
}

/** For a decoder without inter frames: the first key frame alone, unless all frames of these tracks are key frames. */
export function intraFrames(sequence: Sequence, tracks: readonly Item[]): Sequence {
  if (tracks.every((track) => sequence.samplesOf(track).every(({ key }) => key))) return sequence;
  function samplesOf(track: Item): Sample[] {
    const samples = sequence.samplesOf(track);
    const first = Math.max(
      samples.findIndex(({ key }) => key),
      0,
    );
    return samples.slice(first, first + 1);
  }
  return { ...sequence, delays: [0], samplesOf };
}
