import { loadConfig, unknownSettings, type Config } from '../config/config.js';
import { buildServer } from '../http/server.js';
import { Shutdown } from '../http/shutdown.js';
import { afterStart } from '../workers/garbage.js';
import { WorkerPool } from '../workers/pool.js';
import { asUsage, ExitCode, parseFlags, UsageError } from './command.js';
import { JOINED_FASTIFY } from './joined-fastify.js';
import { logStream } from './log-stream.js';
import { tuneEngine } from './v8-flags.js';

/** A burst beyond Node's 511 would wait for TCP to retry, and not get its quick 503. */
const BACKLOG = 4096;

function explainListenError(error: unknown, { host, port }: Config): Error {
  const { code, message } = error as NodeJS.ErrnoException;
  const cause = code === 'EADDRINUSE' ? 'the port is already in use' : message;
  return new Error(
    `Cannot listen on ${host}:${port}: ${cause}. Set SCANLINE_PORT or SCANLINE_HOST to another.`,
  );
}

/** Serves until SIGTERM or SIGINT, then fails readiness, lets requests finish, and returns. */
export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, { port: { type: 'string' }, host: { type: 'string' } });
  if (positionals.length > 0)
    throw new UsageError('serve takes only --port and --host. Other settings are environment variables.');
  const { SCANLINE_PORT, SCANLINE_HOST } = process.env;
  const config = asUsage(() =>
    loadConfig({
      ...process.env,
      SCANLINE_PORT: values.port ?? SCANLINE_PORT,
      SCANLINE_HOST: values.host ?? SCANLINE_HOST,
    }),
  );
  const pool = new WorkerPool(config);
  const shutdown = new Shutdown();
  const log = logStream();
  const app = await buildServer(
    { settings: config, pool, shutdown },
    { level: config.logLevel, stream: log },
    JOINED_FASTIFY,
  ).catch(async (error: unknown) => {
    await pool.close();
    throw error;
  });
  shutdown.watch(app);
  for (const warning of unknownSettings(process.env)) app.log.warn(warning);
  const stopped = new Promise((resolve) => process.once('SIGTERM', resolve).once('SIGINT', resolve));
  try {
    await app.listen({ host: config.host, port: config.port, backlog: BACKLOG });
  } catch (error) {
    await app.close();
    throw explainListenError(error, config);
  }
  tuneEngine();
  afterStart();

  await stopped;
  log.stopGathering();
  app.log.info('shutting down');
  await shutdown.run(app, config);
  return ExitCode.ok;
}
