import type { FastifyReply } from 'fastify';
import type { Answer, Failure, Reason, Translation } from '../../dialects/dialect.js';
import { mountFor, withoutPrefix, type Mount } from '../../dialects/mount.js';
import type { ScanlineError } from '../../image/errors.js';
import type { Gate } from '../../origin/gate.js';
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
export function dialectRoutes(
  { settings }: Service,
  gate: Gate,
  images: ImageRoute,
  {
    mounts,
    base,
    defaults,
  }: { mounts: readonly Mount[]; base: string; defaults: Pick<Wanted, 'fallback' | 'meantSince'> },
): OtherRoutes {
  async function wanted(
    peer: Mount,
    { original, inputs = {}, plan, negotiates = [], manner }: Translation<unknown>,
  ): Promise<Wanted> {
    const locate = gate.admit({ kind: 'dialect', peer });
    const { name } = peer;
    const names = Object.keys(inputs);
    return {
      places: await Promise.all([original, ...Object.values(inputs)].map(locate)),
      inputs: names,
      meaning: JSON.stringify([name, plan, names, settings.allowRaw]),
      task: (accepted) => ({ kind: 'dialect', dialect: name, plan, inputs: names, accepted }),
      negotiate: negotiates.length > 0 ? (accept) => namedFormats(accept, negotiates) : undefined,
      fallback: manner.fallback
        ? { place: await locate(manner.fallback.image), status: manner.fallback.status }
        : defaults.fallback,
      meantSince: defaults.meantSince,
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
