import { Agent, EnvHttpProxyAgent, type Dispatcher } from 'undici';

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
