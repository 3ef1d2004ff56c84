// By its file: Bun answers the bare name with a stand-in whose agents do nothing.
import { Agent, EnvHttpProxyAgent, type Dispatcher } from 'undici/index.js';

export { Agent };

const PROXY_VARIABLES = ['HTTPS_PROXY', 'https_proxy', 'HTTP_PROXY', 'http_proxy'];

/** The waiting is bounded by its callers. */
export const NO_TIMEOUTS = { headersTimeout: 0, bodyTimeout: 0 };

/** Connects directly, or as `HTTPS_PROXY`, `HTTP_PROXY` and `NO_PROXY` say. */
export function openDispatcher(connectTimeout: number): Dispatcher {
  const options = { ...NO_TIMEOUTS, connectTimeout };
  if (!PROXY_VARIABLES.some((name) => process.env[name])) return new Agent(options);
  try {
    // Proxies commonly allow a tunnel to port 443 alone.
    return new EnvHttpProxyAgent({ ...options, proxyTunnel: false });
  } catch {
    // The cause would show the proxy's password.
    throw new Error('HTTPS_PROXY or HTTP_PROXY is not an http or https URL');
  }
}

/**
 * A GET, unless `options` say otherwise. It asks the dispatcher itself, so on a platform whose dispatchers
 * do not work the request fails, and never goes round the checks that a dispatcher makes.
 */
export function send(
  dispatcher: Dispatcher,
  { origin, pathname, search }: URL,
  options: Partial<Dispatcher.RequestOptions>,
): Promise<Dispatcher.ResponseData> {
  return dispatcher.request({ method: 'GET', ...options, origin, path: pathname + search });
}
