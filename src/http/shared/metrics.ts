import type { FastifyReply } from 'fastify';
import Counter from 'prom-client/lib/counter.js';
import Gauge from 'prom-client/lib/gauge.js';
import Histogram from 'prom-client/lib/histogram.js';
import Registry from 'prom-client/lib/registry.js';
import type { WorkerPool } from '../../workers/pool.js';

const BUCKETS = [0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 30];

/** Labels take only routes, statuses, codes and stages that we define, so their number is bounded. */
export class Metrics {
  readonly registry = new Registry();
  private readonly registers = [this.registry];

  readonly requests = this.counter('requests_total', 'Requests answered.', 'route', 'status');
  readonly errors = this.counter('errors_total', 'Errors, by their code.', 'code');
  readonly cache = this.counter('cache_total', 'Look-ups in the result cache.', 'result');
  readonly stages = new Histogram({
    name: 'scanline_stage_seconds',
    help: 'Time spent in each stage of a request.',
    labelNames: ['stage'],
    buckets: BUCKETS,
    registers: this.registers,
  });

  constructor(pool: WorkerPool) {
    this.gauge('queue_jobs', 'Jobs waiting for a worker.', () => pool.stats.queued);
    this.gauge('running_jobs', 'Jobs in the workers.', () => pool.stats.running);
    this.gauge('planned_memory_bytes', 'Memory granted to running jobs.', () => pool.stats.memoryBytes);
    this.gauge('resident_memory_bytes', 'Resident memory of the process.', () => process.memoryUsage.rss());
  }

  /** Records stages, given in milliseconds, and tells the client of them. */
  time(reply: FastifyReply, stages: Readonly<Record<string, number>>): void {
    const entries = Object.entries(stages);
    for (const [stage, ms] of entries) this.stages.observe({ stage }, ms / 1000);
    reply.header('server-timing', entries.map(([stage, ms]) => `${stage};dur=${ms.toFixed(1)}`).join(', '));
  }

  private counter(name: string, help: string, ...labelNames: string[]): Counter {
    return new Counter({ name: `scanline_${name}`, help, labelNames, registers: this.registers });
  }

  private gauge(name: string, help: string, read: () => number): void {
    const gauge: Gauge = new Gauge({
      name: `scanline_${name}`,
      help,
      registers: this.registers,
      collect: () => gauge.set(read()),
    });
  }
}
