/** The box around the pixels that `isInk` picks, by default the dark and opaque ones. */
export function inkOf(
  { data, width, height, channels },
  isInk = ([red, , , alpha = 255]) => red < 128 && alpha > 128,
) {
  const ink = { left: width, top: height, right: 0, bottom: 0, count: 0 };
  for (let index = 0; index < width * height; index++) {
    if (!isInk(data.subarray(index * channels, (index + 1) * channels))) continue;
    const [x, y] = [index % width, Math.floor(index / width)];
    Object.assign(ink, {
      left: Math.min(ink.left, x),
      top: Math.min(ink.top, y),
      right: Math.max(ink.right, x + 1),
      bottom: y + 1,
    });
    ink.count++;
  }
  return { ...ink, width: ink.right - ink.left, height: ink.bottom - ink.top };
}
