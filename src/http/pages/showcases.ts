import type { Operation } from '../../operations/operation.js';
import type { Showcase } from './page-data.js';

interface Setting {
  /** What makes the picture before. */
  readonly before?: string;
  readonly around?: readonly [lead?: string, trail?: string];
}

/** For operations that show nothing on the plain sample, which is `width` pixels wide. */
const settingsAt = (width: number): Readonly<Record<string, Setting | undefined>> => ({
  trim: { before: `resize(${width - 40}),border(20,color=silver)` },
  clip: { around: ['curve(2*x)', 'curve(x/2)'] },
  normalize: { before: 'contrast(0.3)' },
  wraparound: { around: ['curve(2*x)'] },
  colorspace: { around: [undefined, 'curve(1-x,channel=0)'] },
  redact: { before: 'composite(portrait,gravity=southwest,scale=0.55)' },
  flatten: { before: 'round(60)' },
  ascii: { around: [`resize(${width / 10})`, `resize(${width})`] },
});

export const joinCalls = (...calls: (string | undefined)[]): string => calls.filter(Boolean).join(',');

/** The calls that show an operation off on the sample, once that is `width` pixels wide. */
export function showcaseOf({ name, example = '' }: Operation, width: number): Showcase {
  const { before = '', around: [lead, trail] = [] } = settingsAt(width)[name] ?? {};
  const calls = joinCalls(lead, `${name}(${example})`, trail);
  return { calls, before, after: joinCalls(before, calls) };
}

/** Queries that show a parameter at work on the sample. */
export const PARAMETER_EXAMPLES: Readonly<Record<string, string | undefined>> = {
  w: 'w=400',
  h: 'h=300',
  scale: 'scale=0.5',
  fit: 'w=400&h=400&fit=cover',
  enlarge: 'w=1600&enlarge=true',
  gravity: 'w=300&h=400&fit=cover&gravity=0.7x0.3',
  filter: 'w=200&filter=point',
  linear: 'w=400&linear=true',
  aspect: 'aspect=16:9',
  dpr: 'w=300&dpr=2',
  bg: 'w=400&h=400&fit=contain&bg=navy',
  ops: 'ops=crop(700,80,320,360),resize(w=200)',
  format: 'format=auto',
  q: 'format=avif&q=low',
  progressive: 'format=jpeg&progressive=true',
  subsampling: 'format=jpeg&subsampling=444',
  lossless: 'format=webp&lossless=true',
  effort: 'format=webp&effort=8',
  colors: 'format=png&colors=16',
  maxbytes: 'format=webp&maxbytes=15000',
  metadata: 'metadata=keep',
};
