import type { FastifyInstance, FastifyPluginAsync, FastifyServerOptions } from 'fastify';
import { loadConfig, type Config } from './config/config.js';

export type { Config };
export type { ImageInfo } from './engine/info.js';
export type { Limits } from './image/limits.js';
export {
  animate,
  grid,
  probe,
  transform,
  type Input,
  type ProbeOptions,
  type Transformed,
  type TransformOptions,
} from './library.js';
export { sign } from './query/signature.js';
export { imageUrl, srcset, type ImageUrlOptions, type Query, type SrcsetOptions } from './query/url.js';
export { ScanlineError, type ErrorCode } from './image/errors.js';

// For plugins.
export { z } from 'zod';
export { defineFormat, type Decoder, type Encoder, type Format, type OpenImage } from './image/format.js';
export { matchesAt, type ByteReader } from './image/byte-reader.js';
export { cannotApply, corrupt, unsupported } from './image/errors.js';
export { createHeader, type Header } from './image/header.js';
export type { Colour, Picture, Shape } from './image/picture.js';
export { allocateStrip, byteRow, floatRow, stillFrame, stripBytes, type Strip } from './image/strip.js';
export {
  booleanArgument,
  choiceArgument,
  colourArgument,
  imageArgument,
  integerArgument,
  numberArgument,
} from './operations/arguments.js';
export { defineOperation, type Operation } from './operations/operation.js';
export type { Step } from './operations/step.js';
export { withChannels } from './operations/steps/channels.js';
export { rowStage } from './operations/steps/rows.js';
export { mapSamples } from './operations/steps/samples.js';
export { quoteText } from './operations/text/quoting.js';

/** Settings by their keys in `Config`. What is left out comes from the environment, and then from the defaults. */
export type Options = Partial<Config>;

/** What `register` takes for itself, and hands on with the rest. */
const FASTIFY_OPTIONS = ['prefix', 'logSerializers'];

// Plugins import this module in every worker, so the HTTP layer is loaded only when it is asked for.

/** A Fastify server with every route, not yet listening. `close` ends its workers. */
export async function createServer({
  logger,
  ...options
}: Options & Pick<FastifyServerOptions, 'logger'> = {}): Promise<FastifyInstance> {
  const settings = loadConfig(process.env, options);
  return (await import('./http/server.js')).buildServer({ settings }, logger ?? { level: settings.logLevel });
}

/** The same routes in an app of your own: `app.register(fastifyScanline, { prefix: '/images' })`. */
export const fastifyScanline: FastifyPluginAsync<Options> = async (app, options) => {
  const known = Object.entries(options).filter(([key]) => !FASTIFY_OPTIONS.includes(key));
  await (
    await import('./http/routes.js')
  ).routes(app, { settings: loadConfig(process.env, Object.fromEntries(known)) });
};
