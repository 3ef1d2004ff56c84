/** The mean SSIMULACRA2 of photos as plain JPEG, by quality. */
const SCALE = [
  { quality: 1, score: -40 },
  { quality: 20, score: 35 },
  { quality: 40, score: 59 },
  { quality: 60, score: 69 },
  { quality: 80, score: 79 },
  { quality: 90, score: 86 },
  { quality: 100, score: 93 },
];

type Axis = keyof (typeof SCALE)[number];

function along(from: Axis, value: number, to: Axis): number {
  const above =
    SCALE.findLastIndex((point, index) => index === 0 || (point[from] < value && index < SCALE.length - 1)) +
    1;
  const [low, high] = SCALE.slice(above - 1);
  return low[to] + ((high[to] - low[to]) * (value - low[from])) / (high[from] - low[from]);
}

export const scoreOfJpegQuality = (quality: number): number => along('quality', quality, 'score');
export const jpegQualityFor = (score: number): number => Math.round(along('score', score, 'quality'));
