// The 32-bit fields that the scan kernels share with scan-kernel.ts, which describes them.

export const TOP = 0;
export const POSITION = 4;
export const LENGTH = 8;
export const ENDED = 12;
export const RESTARTS = 16;
export const RESTART_COUNT = 20;
export const NEXT_RESTART = 24;
export const INTERVAL = 28;
export const FIRST_WANTED = 32;
export const END_WANTED = 36;
export const FAULT = 40;
export const BAND_START = 44;
export const BAND_END = 48;
export const LOW_BIT = 52;
export const BLOCK_COUNT = 56;
export const MCU_COUNT = 60;
export const INTERVAL_END = 64;
export const SKIPPING = 68;
export const EMPTY_BLOCKS = 72;
export const PREDICTORS = 76;
// Only for arithmetic coding: the decoder's registers, and a byte for each component.
export const RANGE = 92;
export const CODE = 96;
export const DC_CONTEXTS = 100;
// Only for sequential scans: the memory for decoding ahead, or 0, and see `takeRecords`.
export const AHEAD = 104;
export const WORTH_ASKING = 108;
export const BLOCKS = 112;

// Each block of an MCU has these.
export const DC_TABLE = 0;
export const AC_TABLE = 4;
export const SLOTS = 8;
export const COMPONENT = 12;
export const ADDRESS = 16;
export const STEP = 20;
export const MASK_ADDRESS = 24;
export const LAST_KEPT = 28;
export const BLOCK_FIELDS = 32;

/** What ENDED is where the scan stops for want of input, not at a marker. */
export const ENDED_WITH_FILE = 2;

export const BAD_CODE = 1;
export const BAD_RESTART = 2;
export const OUT_OF_DATA = 3;
