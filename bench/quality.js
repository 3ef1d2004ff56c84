import sharp from 'sharp';

const sinc = (x) => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));

/** Upright sRGB pixels on white. */
async function decode(file) {
  const { data, info } = await sharp(file, { autoOrient: true })
    .flatten({ background: 'white' })
    .raw()
    .toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height };
}

/** Resizes the rows to `scaled` pixels with Lanczos 3, keeps the middle `kept`, and transposes. */
function resizeRows({ data, width, height }, scaled, kept) {
  const output = new Float32Array(kept * height * 3);
  const step = width / scaled;
  const stretch = Math.max(step, 1);
  for (let x = 0; x < kept; x++) {
    const centre = (x + Math.ceil((scaled - kept) / 2) + 0.5) * step;
    const first = Math.max(Math.round(centre - 3 * stretch), 0);
    const weights = Float64Array.from(
      { length: Math.min(Math.round(centre + 3 * stretch), width) - first },
      (_, tap) => {
        const distance = (first + tap + 0.5 - centre) / stretch;
        return sinc(distance) * sinc(distance / 3);
      },
    );
    const total = weights.reduce((sum, weight) => sum + weight);
    for (let sample = 0; sample < height * 3; sample++) {
      const start = (Math.floor(sample / 3) * width + first) * 3 + (sample % 3);
      let sum = 0;
      for (let tap = 0; tap < weights.length; tap++) sum += weights[tap] * data[start + 3 * tap];
      output[x * height * 3 + sample] = sum / total;
    }
  }
  return { data: output, width: height, height: kept };
}

/** A full-size decode, resized in floats by code that neither server uses. */
function reference(full, { width, height }, covers) {
  const factor = Math.max(width / full.width, height / full.height);
  const [across, down] = covers
    ? [Math.round(full.width * factor), Math.round(full.height * factor)]
    : [width, height];
  return Uint8ClampedArray.from(resizeRows(resizeRows(full, across, width), down, height).data);
}

/** The PSNR of each of `outputs`, in dB. */
export async function fidelity(input, outputs, covers) {
  const full = await decode(input);
  const references = new Map();
  const scores = [];
  for (const output of outputs) {
    const result = await decode(output);
    const size = `${result.width}x${result.height}`;
    if (!references.has(size))
      references.set(
        size,
        result.data.length === full.data.length ? full.data : reference(full, result, covers),
      );
    const squares = references
      .get(size)
      .reduce((sum, level, index) => sum + (level - result.data[index]) ** 2, 0);
    scores.push(10 * Math.log10((255 ** 2 * result.data.length) / squares));
  }
  return scores;
}
