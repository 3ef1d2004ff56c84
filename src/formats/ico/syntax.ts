export const ICON = 1;
export const CURSOR = 2;
export const HEAD_BYTES = 6;
export const ENTRY_BYTES = 16;

/** The directory writes 0 for this side, and for any longer one. */
export const LARGE_SIDE = 256;
