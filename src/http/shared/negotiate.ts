import type { FastifyReply } from 'fastify';
import type { Recipe } from '../../engine/recipe.js';

/** What `auto` may choose, smallest files first. A wildcard stands only for those that every client takes. */
const CANDIDATES = [
  { name: 'avif', universal: false },
  { name: 'webp', universal: false },
  { name: 'jxl', universal: false },
  { name: 'jpeg', universal: true },
  { name: 'png', universal: true },
  { name: 'gif', universal: true },
];

function weightsOf(accept: string): Map<string, number> {
  return new Map(
    accept
      .toLowerCase()
      .split(',')
      .map((range) => {
        const [type, ...parameters] = range.split(';').map((part) => part.trim());
        return [type, Number(parameters.find((parameter) => parameter.startsWith('q='))?.slice(2) ?? 1)];
      }),
  );
}

/** Those of `names` that an Accept header names itself, and not by a wildcard. */
export function namedFormats(accept: string | undefined, names: readonly string[]): string[] {
  const weights = weightsOf(accept ?? '');
  return names.filter((name) => (weights.get(`image/${name}`) ?? 0) > 0);
}

/** The names of the formats that an Accept header allows, best first. */
export function acceptedFormats(accept = '*/*'): string[] {
  const weights = weightsOf(accept);
  const wildcard = weights.get('image/*') ?? weights.get('*/*') ?? 0;
  return CANDIDATES.map(({ name, universal }) => ({
    name,
    weight: weights.get(`image/${name}`) ?? (universal ? wildcard : 0),
  }))
    .filter(({ weight }) => weight > 0)
    .sort((a, b) => b.weight - a.weight)
    .map(({ name }) => name);
}

export function varyBy(reply: FastifyReply, names: string): void {
  const others = reply.getHeader('vary');
  reply.header('vary', others ? `${String(others)}, ${names}` : names);
}

/** The formats that the client takes, if the recipe leaves the choice to it. */
export function negotiate({ format }: Recipe, reply: FastifyReply): string[] {
  if (format !== 'auto') return [];
  varyBy(reply, 'Accept');
  return acceptedFormats(reply.request.headers.accept);
}
