import { transformed } from './engine.js';
import { fromPixels, scene } from './images.js';
import { loggedService, webServer } from './origin.js';

export const [photo, other] = await Promise.all(
  [1, 2].map((seed) =>
    fromPixels(scene(800, 600, 3, seed))
      .jpeg()
      .toBuffer(),
  ),
);
export const thumbnail = await transformed(photo, 'w=50');

/** A service whose source `web` is a loopback server with that handler. */
export async function serveFrom(handler, settings = {}) {
  const web = await webServer(handler);
  return { web, server: await loggedService({ sources: { web: `${web.url}/img` }, ...settings }) };
}
