// A quantised block is 64 16-bit coefficients, in the order that the transform leaves them (see `slotOf`
// in formats/jpeg/write/quantiser.ts), then a 64-bit mask of those that are not zero, in zigzag order.

export const BLOCK_BYTES: usize = 144;
export const MASK_OFFSET: usize = 128;
