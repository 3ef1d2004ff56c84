import type { FastifyBaseLogger, FastifyReply } from 'fastify';
import type { Answer, Failure, Reason, Translation } from '../../dialects/dialect.js';
import { mountDialects, mountFor, withoutPrefix, type Mount } from '../../dialects/mount.js';
import type { ScanlineError } from '../../image/errors.js';
import { References } from '../../origin/references.js';
import type { Sources } from '../../origin/sources/index.js';
import { parseTarget, type Target } from '../../query/target.js';
import { namedFormats } from '../shared/negotiate.js';
import { STATUS_OF } from '../shared/problems.js';
import type { OtherRoutes, Service } from '../shared/service.js';
import type { Wanted } from './image-request.js';
import type { ImageRoute } from './image-route.js';

function failureOf({ code, message, cause }: ScanlineError): Failure {
  const facts = (cause ?? {}) as { reason?: Reason; status?: number };
  return { code, status: STATUS_OF[code], detail: message, reason: facts.reason, originStatus: facts.status };
}

/** The dialects that are on. They get the paths that no route of ours has. `base` is where the service is mounted. */
export async function dialectRoutes(
  { settings }: Service,
  sources: Sources,
  images: ImageRoute,
  { base, startedAt, log }: { base: string; startedAt: number; log: FastifyBaseLogger },
): Promise<OtherRoutes> {
  const { mounts, warnings } = await mountDialects(settings, process.env);
  for (const warning of warnings) log.warn(warning);
  const references = new Map(
    mounts.map(({ name, translator }) => [
      name,
      new References(sources, settings, (url) => translator.reach?.(url)),
    ]),
  );

  async function wanted(
    { name }: Mount,
    { original, inputs = {}, plan, negotiates = [], manner }: Translation<unknown>,
  ): Promise<Wanted> {
    const finder = references.get(name) ?? new References(sources, settings);
    const names = Object.keys(inputs);
    const ours =
      settings.fallback === undefined ? undefined : { place: sources.locate(settings.fallback), status: 200 };
    return {
      places: await Promise.all([original, ...Object.values(inputs)].map((image) => finder.locate(image))),
      inputs: names,
      meaning: JSON.stringify([name, plan, names, settings.allowRaw]),
      task: (accepted) => ({ kind: 'dialect', dialect: name, plan, inputs: names, accepted }),
      negotiate: negotiates.length > 0 ? (accept) => namedFormats(accept, negotiates) : undefined,
      fallback: manner.fallback
        ? { place: await finder.locate(manner.fallback.image), status: manner.fallback.status }
        : ours,
      meantSince: startedAt,
      manner,
    };
  }

  function answer(mount: Mount, reply: FastifyReply): Promise<FastifyReply> {
    const { translator, prefix } = mount;
    const read = async (target: Target): Promise<Wanted | Answer> => {
      const translation = translator.translate(withoutPrefix(target, base + prefix), reply.request.headers);
      return 'plan' in translation ? wanted(mount, translation) : translation;
    };
    return images.answer(reply, read, translator.reads);
  }

  return (path) => {
    const mount = path.startsWith(base) ? mountFor(mounts, path.slice(base.length)) : undefined;
    return (
      mount && {
        name: mount.name,
        answer: (reply) => answer(mount, reply),
        refuse: (error, { url }) =>
          mount.translator.refuse(failureOf(error), withoutPrefix(parseTarget(url), base + mount.prefix)),
      }
    );
  };
}
