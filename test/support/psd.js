function number(size, value) {
  const bytes = Buffer.alloc(8);
  bytes.writeBigInt64BE(BigInt(value));
  return bytes.subarray(8 - size);
}

const sized = (size, ...parts) => Buffer.concat([number(size, Buffer.concat(parts).length), ...parts]);

/** Runs for what repeats, and else one byte at a time. */
function packBits(row) {
  const runs = row.toString('latin1').match(/([^])\1{0,127}/g);
  return Buffer.from(runs.flatMap((run) => [1 - run.length, run.charCodeAt(0)]));
}

/**
 * A PSD, or if `large` a PSB. `planes` has the stored bytes of each channel, `resources` those of each id, and a
 * negative number of `layers` says that the merged picture has transparency.
 */
export function psdOf(
  { width, height = 1, depth = 8, mode = 3, large, rle, palette = [], resources = {}, layers },
  planes,
) {
  const wide = large ? 8 : 4;
  const rows = planes.flatMap((plane) =>
    Array.from({ length: height }, (_, y) =>
      Buffer.from(plane).subarray((y * plane.length) / height, ((y + 1) * plane.length) / height),
    ),
  );
  const blocks = Object.entries(resources).flatMap(([id, data]) => [
    Buffer.from('8BIM'),
    number(4, id * 0x10000),
    sized(4, Buffer.from(data)),
    Buffer.alloc(data.length % 2),
  ]);
  const count = sized(wide, number(2, layers ?? 0), number(2, 0));
  const layerParts =
    depth > 8 ? [sized(wide), sized(4), Buffer.from(`8BIMLr${depth}`), count] : [count, sized(4)];
  const packed = rows.map(packBits);
  return Buffer.concat([
    Buffer.from('8BPS'),
    ...[
      [2, large ? 2 : 1],
      [6, 0],
      [2, planes.length],
      [4, height],
      [4, width],
      [2, depth],
      [2, mode],
    ].map((field) => number(...field)),
    sized(4, Buffer.from(palette)),
    sized(4, ...blocks),
    sized(wide, ...(layers ? layerParts : [])),
    number(2, rle ? 1 : 0),
    ...(rle ? [...packed.map(({ length }) => number(wide / 2, length)), ...packed] : rows),
  ]);
}
