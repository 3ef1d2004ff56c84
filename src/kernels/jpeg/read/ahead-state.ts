// The layout of the memory in which a scan is decoded ahead: these fields, the streams, the nodes, and the records.

/** `stepAll` names each. */
export const STREAM_COUNT: u32 = 4;

export const RECORD_BYTES = 0;
/** How many records a stream has room for. */
export const CAPACITY = 4;
/** The most bits that a stream is given. */
export const SPAN = 8;
/** How many MCUs have been decoded ahead in this scan, and how many of them were right. */
export const MADE = 12;
export const TAKEN = 16;
/** The stream and the record that the scan has come to. */
export const NEXT_STREAM = 20;
export const NEXT_RECORD = 24;

export const STREAMS = 32;
export const STREAM_BYTES = 32;
export const STREAMS_END = STREAMS + STREAM_COUNT * STREAM_BYTES;

// A stream has these.
export const POSITION = 0;
export const NODE = 4;
/** The one that it is filling. */
export const RECORD = 8;
/** An empty record before its own, which ends where the stream began. */
export const ORIGIN = 12;
/** The position at which the next stream began. */
export const GOAL = 16;

// A record is an MCU: these fields, and its blocks with their DC terms as differences.
/** The position after it. */
export const END = 0;
export const IS_INVALID = 4;
/** Where coefficients go that are not kept. */
export const UNWANTED = 8;
export const FIRST_BLOCK = 16;

/** A node is a place in an MCU: a block, and one more than the index of the last coefficient that was read. */
const NODES = 192;
export const NODE_BYTES: u32 = 8;
export const NODES_IN_BLOCK: u32 = 192;
const NODE_TABLE_BYTES = 10 * NODES_IN_BLOCK * NODE_BYTES;

// A node has these, in two tables.
/** The node that the next code advances from: itself, or after the end of a block, the start of the next. */
export const RESUMES_AT = 0;
/** The Huffman table of the code that advances from it. */
export const TABLE = 4;
/** The coefficient's offset in a record. */
export const OFFSET = NODE_TABLE_BYTES;
/** The same for the first of a pair, or 0 if the block has no room for a second or the code is long. */
export const FIRST_OFFSET = NODE_TABLE_BYTES + 2;
/** The bytes to the record for the next code. */
export const RECORD_STEP = NODE_TABLE_BYTES + 4;

export const RECORDS = NODES + 2 * NODE_TABLE_BYTES;

// @inline
export function nodeAt(ahead: usize, block: u32, place: u32): usize {
  return ahead + NODES + (block * NODES_IN_BLOCK + place) * NODE_BYTES;
}
