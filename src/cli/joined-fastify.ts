// By this name the build joins Fastify into dist/. As 200 files it would take half of the start to load.
import Fastify, { LogController } from 'fastify/fastify.js';
import type { Framework } from '../http/server.js';

function noCompiler(): never {
  throw new Error('No route of ours has a schema.');
}

/** Fastify's own compilers of schemas are slow to load too. */
const schemaController = { compilersFactory: { buildValidator: noCompiler, buildSerializer: noCompiler } };

export const JOINED_FASTIFY: Framework = {
  fastify: (options) => Fastify({ ...options, schemaController }),
  LogController,
};
