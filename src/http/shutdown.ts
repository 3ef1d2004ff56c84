import type { ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';

const POLL_MS = 50;

export interface ShutdownSettings {
  readonly shutdownDelayMs: number;
  readonly shutdownMs: number;
}

/** A server's way out: it fails readiness, then refuses new work, and closes once the rest is done. */
export class Shutdown {
  phase: 'ready' | 'leaving' | 'draining' = 'ready';
  private readonly active = new Set<ServerResponse>();

  /** Call it before the server listens. */
  watch({ server }: FastifyInstance): void {
    server.prependListener('request', (_request, response) => {
      this.active.add(response);
      response.on('close', () => this.active.delete(response));
      if (this.phase !== 'ready') response.setHeader('connection', 'close');
    });
  }

  async run(app: FastifyInstance, { shutdownDelayMs, shutdownMs }: ShutdownSettings): Promise<void> {
    this.phase = 'leaving';
    // A proxy must not keep a connection for its next request.
    for (const response of this.active) if (!response.headersSent) response.setHeader('connection', 'close');
    if (shutdownDelayMs > 0) await sleep(shutdownDelayMs);
    this.phase = 'draining';
    const giveUpAt = performance.now() + shutdownMs;
    // The port stays open while requests finish, so that /readyz can say why no more should come.
    while (this.active.size > 0 && performance.now() < giveUpAt) await sleep(POLL_MS);
    const closed = app.close();
    app.server.closeAllConnections();
    await closed;
  }
}
