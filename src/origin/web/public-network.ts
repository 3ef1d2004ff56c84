import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { BlockList, connect as connectTcp, isIP, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import type { Dispatcher } from 'undici';
import { notAllowed } from '../sources/source.js';
import { Agent, NO_TIMEOUTS } from './dispatcher.js';

/** How names become connections. */
export interface Network {
  resolve(hostname: string): Promise<readonly string[]>;
  connect(address: string, port: number, signal: AbortSignal): Promise<Socket>;
}

function blocksOf(family: 'ipv4' | 'ipv6', ranges: string): BlockList {
  const list = new BlockList();
  for (const [start, bits] of ranges.split(/\s+/).map((range) => range.split('/')))
    list.addSubnet(start, Number(bits), family);
  return list;
}

// From IANA's registries of special-purpose addresses, and the address of Azure's host agent.
const SPECIAL_V4 = blocksOf(
  'ipv4',
  `0.0.0.0/8 10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 168.63.129.16/32 169.254.0.0/16 172.16.0.0/12 192.0.0.0/24 192.0.2.0/24
   192.88.99.0/24 192.168.0.0/16 198.18.0.0/15 198.51.100.0/24 203.0.113.0/24 224.0.0.0/3`,
);
// All forms that wrap an IPv4 address lie outside the first list, or within the second.
const GLOBAL_V6 = blocksOf('ipv6', '2000::/3');
const SPECIAL_V6 = blocksOf('ipv6', '2001::/23 2001:db8::/32 2002::/16 3fff::/20');

export function isPublic(address: string): boolean {
  if (isIP(address) === 4) return !SPECIAL_V4.check(address, 'ipv4');
  return isIP(address) === 6 && GLOBAL_V6.check(address, 'ipv6') && !SPECIAL_V6.check(address, 'ipv6');
}

const REAL_NETWORK: Network = {
  resolve: async (hostname) =>
    (await lookup(hostname, { all: true })).sort((a, b) => a.family - b.family).map(({ address }) => address),
  async connect(host, port, signal) {
    const socket = connectTcp({ host, port, noDelay: true });
    await once(socket, 'connect', { signal }).catch((error: unknown) => {
      socket.destroy();
      throw error;
    });
    return socket;
  },
};

/** The name is resolved once, and the connection goes to an address that was checked, so DNS cannot change its mind. */
async function connectPublic(
  network: Network,
  hostname: string,
  port: number,
  timeoutMs: number,
): Promise<Socket> {
  // Some runtimes have only a stand-in for BlockList, which blocks nothing.
  if (isPublic('127.0.0.1') || isPublic('::1'))
    throw notAllowed('This runtime cannot tell public addresses from others, so a wildcard allows nothing.');
  const addresses = isIP(hostname) ? [hostname] : await network.resolve(hostname);
  if (addresses.length === 0 || !addresses.every(isPublic))
    throw notAllowed('The URL leads to an address that is not public.');
  const attempt = (address: string): Promise<Socket> =>
    network.connect(address, port, AbortSignal.timeout(timeoutMs));
  return addresses
    .slice(1)
    .reduce((tried, address) => tried.catch(() => attempt(address)), attempt(addresses[0]));
}

/** Reaches public addresses only. It uses no proxy, behind which the address could not be checked. */
export function publicDispatcher(timeoutMs: number, network = REAL_NETWORK): Dispatcher {
  return new Agent({
    ...NO_TIMEOUTS,
    connect({ hostname, protocol, port }, done) {
      const [host, secure] = [hostname.replace(/^\[|]$/g, ''), protocol === 'https:'];
      connectPublic(network, host, Number(port) || (secure ? 443 : 80), timeoutMs)
        .then(async (socket) => {
          if (!secure) return socket;
          const tls = connectTls({
            socket,
            host,
            servername: isIP(host) ? undefined : host,
            ALPNProtocols: ['http/1.1'],
          });
          await once(tls, 'secureConnect', { signal: AbortSignal.timeout(timeoutMs) }).catch(
            (error: unknown) => {
              tls.destroy();
              throw error;
            },
          );
          return tls;
        })
        .then(
          (socket) => done(null, socket),
          (error: Error) => done(error, null),
        );
    },
  });
}
