import type { AddressInfo } from 'node:net';
import { isUnexpectedlyOpen, type Mount } from '../dialects/mount.js';
import type { Origin } from './by-url/routes.js';
import type { ServiceSettings } from './shared/service.js';

/** A Unix socket's address is only its path. */
const isLocal = (address: AddressInfo | string): boolean =>
  typeof address === 'string' || /^(?:127\.|::1$|::ffff:127\.)/.test(address.address);

/** For a dialect of a service whose own routes are closed. */
function unsignedWarnings(mount: Mount, settings: ServiceSettings): string[] {
  if (mount.translator.signing === 'required') return [];
  const start = `The ${mount.name} dialect takes unsigned URLs`;
  const readsAll = settings.defaultSource === undefined && Object.keys(settings.sources).length > 1;
  return [
    isUnexpectedlyOpen(mount, settings) &&
      `${start}, so no key protects the originals that it reads. If that is meant, list it in SCANLINE_UNSIGNED_DIALECTS.`,
    readsAll && `${start}, and can name every source. To keep it to one, set SCANLINE_DEFAULT_SOURCE.`,
  ].filter((warning) => warning !== false);
}

/** What strangers can do that the operator may not have meant, on a service that listens at these addresses. */
export function exposureWarnings(
  addresses: readonly (AddressInfo | string)[],
  settings: ServiceSettings,
  { gate, mounts }: Origin,
): string[] {
  const { apiKeys, presetsOnly, openRoutes, sources, allowedUrls } = settings;
  if (!gate.isOpen) return mounts.flatMap((mount) => unsignedWarnings(mount, settings));
  if (presetsOnly || addresses.every(isLocal)) return [];
  const hasOriginals = Object.keys(sources).length + allowedUrls.length > 0;
  const unguarded = [
    ...(apiKeys.length === 0 ? ['upload images (set SCANLINE_API_KEYS)'] : []),
    ...(hasOriginals && !openRoutes ? ['read every original (set SCANLINE_SIGNING_KEYS)'] : []),
  ];
  if (unguarded.length === 0) return [];
  return [`The service listens beyond loopback with no guard: anyone can ${unguarded.join(' and ')}.`];
}
