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
  /**
   * The responses under way, with gaps. A Set would not do: the tables that it outgrows link to their successors,
   * which keeps finished responses alive until a full collection.
   */
  private readonly active: (ServerResponse | undefined)[] = [];
  private readonly gaps: number[] = [];

  /** Call it before the server listens. */
  watch({ server }: FastifyInstance): void {
    server.prependListener('request', (_request, response) => {
      const place = this.gaps.pop() ?? this.active.length;
      this.active[place] = response;
      response.once('close', () => {
        this.active[place] = undefined;
        this.gaps.push(place);
      });
      if (this.phase !== 'ready') response.setHeader('connection', 'close');
    });
  }

  async run(app: FastifyInstance, { shutdownDelayMs, shutdownMs }: ShutdownSettings): Promise<void> {
    this.phase = 'leaving';
    // A proxy must not keep a connection for its next request.
    for (const response of this.active)
      if (response && !response.headersSent) response.setHeader('connection', 'close');
    if (shutdownDelayMs > 0) await sleep(shutdownDelayMs);
    this.phase = 'draining';
    const giveUpAt = performance.now() + shutdownMs;
    // The port stays open while requests finish, so that /readyz can say why no more should come.
    while (this.active.length > this.gaps.length && performance.now() < giveUpAt) await sleep(POLL_MS);
    const closed = app.close();
    app.server.closeAllConnections();
    await closed;
  }
}
