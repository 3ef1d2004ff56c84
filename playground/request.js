/** Escapes only what a URL needs, so that it stays readable. */
const escape = (text) => encodeURIComponent(text).replaceAll(/%(2C|2F|3A|3D)/g, decodeURIComponent);
const shellQuote = (text) => `'${text.replaceAll("'", `'\\''`)}'`;

export function urlFor(route, parameters) {
  const query = parameters.map(([name, value]) => `${name}=${escape(value)}`).join('&');
  return new URL(query ? `${route}?${query}` : route, location.href).href;
}

/** The same request for a shell. The key is left to a variable, so that it is never copied by accident. */
export function curlFor({ url, file, parts, key }, output) {
  const form = (name, part) => `-F ${shellQuote(`${name}=@"${part.name.replaceAll(/["\\]/g, '\\$&')}"`)}`;
  const body =
    parts.size > 0
      ? [['file', file], ...parts].map((part) => form(...part))
      : [`--data-binary ${shellQuote(`@${file.name}`)}`];
  return [
    'curl',
    ...(key ? ['-H "Authorization: Bearer $API_KEY"'] : []),
    ...body,
    shellQuote(url),
    '-o',
    output,
  ].join(' ');
}

function bodyOf(file, parts) {
  if (parts.size === 0) return file;
  const form = new FormData();
  for (const [name, part] of [...parts, ['file', file]]) form.append(name, part);
  return form;
}

async function problemIn({ response, status }) {
  const detail = await response
    .text()
    .then((text) => JSON.parse(text).detail)
    .catch(() => undefined);
  return new Error(detail ?? `The service answered with status ${status}.`);
}

/** Gives the response as a Blob. It uses XMLHttpRequest because fetch tells nothing of an upload's progress. */
export function post({ url, file, parts = new Map(), key }, signal, onProgress) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open('POST', url);
    request.responseType = 'blob';
    request.setRequestHeader('Accept', 'image/avif,image/webp,*/*');
    if (key) request.setRequestHeader('Authorization', `Bearer ${key}`);
    request.upload.onprogress = ({ loaded, total }) => onProgress?.(loaded / total);
    request.onload = () =>
      request.status === 200 ? resolve(request.response) : problemIn(request).then(reject);
    request.onerror = () => reject(new Error('The service cannot be reached, or it cut the response short.'));
    request.onabort = () => reject(signal.reason);
    signal.addEventListener('abort', () => request.abort());
    request.send(bodyOf(file, parts));
  });
}
