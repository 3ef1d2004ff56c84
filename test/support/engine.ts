import { runTransform } from '../../src/engine/transform.js';
import { ScanlineError } from '../../src/image/errors.js';
import { parseQuery } from '../../src/query/parse.js';

/**
 * Runs the engine in this thread. `input` is a buffer, a list of chunks or an assembler; `inputs` holds second images by
 * name; `accepted` and `duplex` are the request's; any other option is the host's (`limits`, `catalog`, ...).
 */
export async function run(input, query = '', { inputs = {}, accepted, duplex, ...host } = {}) {
  const { recipe } = parseQuery(query, { catalog: host.catalog, limits: host.limits });
  const openInput = (name) => {
    if (!inputs[name]) throw new ScanlineError('invalid_request', `No input ${name}.`);
    return [inputs[name]];
  };
  const source = input instanceof Uint8Array ? [input] : input;
  const result = await runTransform({ recipe, input: source, accepted, duplex }, { openInput, ...host });
  const chunks = [];
  for await (const chunk of result.body) chunks.push(chunk);
  return { ...result, data: Buffer.concat(chunks) };
}

/** The bytes of a transform's result. */
export const transformed = async (input, query, options) => (await run(input, query, options)).data;

/** The error that a transform fails with. */
export function failure(input, query, options) {
  return run(input, query, options).then(
    () => Promise.reject(new Error(`The transform "${query}" succeeded.`)),
    (error) => error,
  );
}

/** Cuts `data` into chunks whose sizes cycle through `sizes`. */
export function chunked(data, sizes) {
  const chunks = [];
  for (let start = 0, index = 0; start < data.length; index++) {
    const end = start + sizes[index % sizes.length];
    chunks.push(data.subarray(start, end));
    start = end;
  }
  return chunks;
}
