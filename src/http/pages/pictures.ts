import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { ScanlineError } from '../../image/errors.js';
import type { Operation } from '../../operations/operation.js';
import { parseQuery } from '../../query/parse.js';
import { runJob } from '../shared/plugin-jobs.js';
import type { Service } from '../shared/service.js';
import type { Showcase } from './page-data.js';
import { joinCalls, showcaseOf } from './showcases.js';

const SAMPLES = new URL('../../../samples/', import.meta.url);
const WIDTH = 300;

/** Starting from the sample at its full size. */
export function pictureShowcase(operation: Operation): Showcase {
  const { calls, before, after } = showcaseOf(operation, WIDTH);
  const shrink = `resize(${WIDTH})`;
  return { calls, before: joinCalls(shrink, before), after: joinCalls(shrink, after) };
}

/**
 * The pictures of the reference. They need no key, so a visitor can cause little work: there are two for an
 * operation, each is made once, and one at a time.
 */
export class Pictures {
  private readonly made = new Map<string, Promise<Buffer>>();
  private last: Promise<unknown> = Promise.resolve();

  constructor(private readonly service: Service) {}

  /** A WebP file. */
  of(name: string, side: string): Promise<Buffer> {
    const operation = this.service.catalog.operations.find((known) => known.name === name);
    if (!operation || (side !== 'before' && side !== 'after'))
      throw new ScanlineError('not_found', 'The reference has no such picture.');
    const ops = pictureShowcase(operation)[side];
    let picture = this.made.get(ops);
    if (!picture) {
      this.made.set(ops, (picture = this.last.then(() => this.make(ops))));
      this.last = picture.catch((error: unknown) => {
        if (error instanceof ScanlineError && error.code === 'overloaded') this.made.delete(ops);
      });
    }
    return picture;
  }

  private async make(ops: string): Promise<Buffer> {
    const { service } = this;
    const { recipe } = parseQuery(`ops=${encodeURIComponent(ops)}&format=webp&q=92`, service);
    const [sample, logo, portrait] = await Promise.all(
      ['sample.jpg', 'logo.png', 'portrait.png'].map((name) => readFile(new URL(name, SAMPLES))),
    );
    const { body } = await runJob(
      service,
      {
        task: { kind: 'transform', query: recipe.canonical, accepted: [] },
        input: [sample],
        openInput: (name) => [new Uint8Array(name === 'portrait' ? portrait : logo)],
        atHand: true,
        signal: new AbortController().signal,
      },
      recipe,
    );
    return buffer(body);
  }
}
