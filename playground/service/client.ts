/** A refusal, with the service's own `code` and `detail`. */
export class Problem extends Error {
  constructor(
    readonly code: string,
    detail: string,
  ) {
    super(detail);
  }
}

export interface Reply {
  readonly blob: Blob;
  readonly warnings: readonly string[];
  readonly milliseconds: number;
}

export interface Sending {
  /** Makes it a POST. */
  readonly body?: Blob | FormData;
  readonly signal?: AbortSignal;
  readonly onProgress?: (share: number) => void;
}

/** It stays in this page's memory: never in its URL, a snippet or the browser's storage. */
export const credentials = { key: '' };

/** Relative to the page, which a proxy may serve under a prefix. */
export const urlOf = (path: string, query = ''): string =>
  new URL(query ? `${path}?${query}` : path, location.href).href;

async function problemIn(blob: Blob, status: number): Promise<Problem> {
  if (blob.type !== 'application/problem+json')
    return new Problem('unknown', `The service answered with status ${status}.`);
  const { code, detail } = JSON.parse(await blob.text()) as { code: string; detail: string };
  return new Problem(code, detail);
}

/** It uses XMLHttpRequest because fetch tells nothing of an upload's progress. */
export async function send(url: string, { body, signal, onProgress }: Sending = {}): Promise<Reply> {
  signal?.throwIfAborted();
  if (/[^ -~]/.test(credentials.key)) throw new Problem('unauthorized', 'That cannot be an API key.');
  const start = performance.now();
  const request = new XMLHttpRequest();
  request.open(body ? 'POST' : 'GET', url);
  request.responseType = 'blob';
  request.setRequestHeader('Accept', 'image/avif,image/webp,*/*');
  if (credentials.key) request.setRequestHeader('Authorization', `Bearer ${credentials.key}`);
  request.upload.onprogress = ({ loaded, total }) => onProgress?.(loaded / total);
  signal?.addEventListener('abort', () => request.abort());
  await new Promise((resolve) => {
    request.onloadend = resolve;
    request.send(body);
  });
  signal?.throwIfAborted();
  if (request.status === 0)
    throw new Problem('unreachable', 'The service cannot be reached, or it cut the response short.');
  const blob = request.response as Blob;
  if (request.status !== 200) throw await problemIn(blob, request.status);
  const warnings = request.getResponseHeader('Scanline-Warning')?.split(', ') ?? [];
  if (request.getResponseHeader('Scanline-Fallback'))
    warnings.push('The fallback image stands in for this one.');
  return { blob, warnings, milliseconds: Math.round(performance.now() - start) };
}

export async function jsonFrom<Data>(url: string, sending?: Sending): Promise<Data> {
  return JSON.parse(await (await send(url, sending)).blob.text()) as Data;
}

/** One of the pictures that come with the service. */
export async function sampleFile(name: string): Promise<File> {
  const { blob } = await send(urlOf(`playground/${name}`));
  return new File([blob], name, { type: blob.type });
}
