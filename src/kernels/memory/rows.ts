export function copyRows(
  from: usize,
  fromStride: usize,
  to: usize,
  toStride: usize,
  bytes: usize,
  rows: usize,
): void {
  for (let row: usize = 0; row < rows; row++)
    memory.copy(to + row * toStride, from + row * fromStride, bytes);
}

/** Repeats the pixel at `pixel` for `bytes` bytes. */
export function fillRow(pixel: usize, pixelBytes: usize, to: usize, bytes: usize): void {
  if (bytes == 0) return;
  memory.copy(to, pixel, pixelBytes);
  for (let done = pixelBytes; done < bytes; done *= 2) memory.copy(to + done, to, min(done, bytes - done));
}
