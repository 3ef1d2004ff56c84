import { once } from 'node:events';
import { request } from 'node:http';

/** Starts a POST whose body the test writes bit by bit. `response` resolves with the headers. */
export function openUpload(server, path, headers = {}) {
  const outgoing = request(`${server.url}${path}`, { method: 'POST', headers, agent: false });
  const response = once(outgoing, 'response').then(([incoming]) => incoming);
  response.catch(() => undefined);
  outgoing.on('error', () => undefined);
  outgoing.flushHeaders();
  return { outgoing, response };
}

export const bodyOf = async (response) => Buffer.concat(await (await response).toArray());

/** The value of one of the service's metrics. */
export async function metric(server, name) {
  const { text } = await server.api.get('/metrics');
  return Number(
    text
      .split('\n')
      .find((line) => line.startsWith(`scanline_${name} `))
      ?.split(' ')
      .at(-1),
  );
}
