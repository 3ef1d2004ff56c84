import supertest from 'supertest';
import { createServer } from '../../dist/index.js';

/** The built service on a free loopback port, with one worker unless `settings` say otherwise. */
export async function startServer(settings = {}) {
  const app = await createServer({ workers: 1, logLevel: 'silent', ...settings });
  const url = await app.listen({ host: '127.0.0.1', port: 0 });
  const api = supertest(url);
  return {
    app,
    url,
    api,
    port: app.server.address().port,
    /** Posts a raw body. The response's `body` is a buffer; see `jsonOf`. */
    post: (path, body) => api.post(path).type('application/octet-stream').responseType('blob').send(body),
    /** Posts `[name, bytes]` pairs as file parts, in order. */
    postParts: (path, parts) =>
      parts.reduce(
        (request, [name, data]) => request.attach(name, data, name),
        api.post(path).responseType('blob'),
      ),
    async close() {
      app.server.closeAllConnections();
      await app.close();
    },
  };
}

export const jsonOf = (response) => JSON.parse(response.body.toString());
