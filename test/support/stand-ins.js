// Preloaded to make Node behave like a runtime that has only a stand-in for what STAND_IN names.
import { register } from 'node:module';
import { BlockList } from 'node:net';

const moduleOf = (code) => `data:text/javascript,${encodeURIComponent(code)}`;

/** Its agents do nothing, and its `request` connects wherever it is told to. */
const UNDICI = moduleOf(`
  import { Readable } from 'node:stream';
  export class Agent {}
  export class EnvHttpProxyAgent {}
  export async function request(url) {
    const { status, headers, body } = await fetch(url);
    return { statusCode: status, headers: Object.fromEntries(headers), body: Readable.fromWeb(body) };
  }
`);

if (process.env.STAND_IN === 'blocklist') BlockList.prototype.check = () => false;
else
  register(
    moduleOf(`export const resolve = (name, context, next) =>
      next(name === 'undici' ? ${JSON.stringify(UNDICI)} : name, context);`),
  );
