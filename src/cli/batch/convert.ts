import { mkdirSync, statSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { isWritable } from '../../engine/catalog.js';
import { runTransform } from '../../engine/transform.js';
import { ScanlineError } from '../../image/errors.js';
import { extensionOf } from '../../image/format.js';
import type { Warning } from '../../image/job.js';
import { parseQuery } from '../../query/parse.js';
import { exitCodeFor, firstLineOf, UsageError } from '../command.js';
import { isNewer, localHost, protectInputs, readInput, writeOutput } from '../files.js';
import { formatOfName } from '../recipe.js';
import { tuneEngine } from '../v8-flags.js';

/** What a picture becomes when neither the query nor its own format settles it. */
const USUAL_EXTENSIONS = ['jpg', 'png', 'gif'];

export interface BatchSetup {
  readonly query: string;
  readonly update: boolean;
  /** No result may take the place of one of these. */
  readonly inputs: readonly string[];
}

export interface Item {
  readonly input: string;
  /** The result's path without its extension. */
  readonly stem: string;
  /** Whether it was found in a folder, and so need not be an image. */
  readonly found: boolean;
}

export type Outcome = { readonly input: string } & (
  | { readonly kind: 'done'; readonly before: number; readonly after: number; readonly warnings: Warning[] }
  | { readonly kind: 'failed'; readonly message: string; readonly code: number }
  | { readonly kind: 'current' | 'no-image' }
);

/** Converts items whose results could get the same name, in order. */
export type Converter = (namesakes: readonly Item[]) => Promise<Outcome[]>;

/** A folder may well hold both a.jpg and a.png, so the later result keeps its input's extension: a.png.webp. */
function pathFor({ input, stem, found }: Item, extension: string, taken: ReadonlySet<string>): string {
  const plain = `${stem}.${extension}`;
  return found && taken.has(plain) ? `${stem}${extname(input)}.${extension}` : plain;
}

export async function openConverter(setup: BatchSetup, signal?: AbortSignal): Promise<Converter> {
  const { config, host } = await localHost();
  const { recipe } = parseQuery(setup.query, { ...host, presets: config.presets });
  const protect = protectInputs(setup.inputs);
  tuneEngine();

  function likelyExtensions({ input }: Item): string[] {
    const format = recipe.format ?? formatOfName(input, host.catalog);
    const isSettled =
      typeof format === 'object' && (recipe.format ?? (isWritable(format) && !format.encoder.onlyIfNamed));
    return isSettled ? [extensionOf(format)] : USUAL_EXTENSIONS;
  }

  async function convert(item: Item, taken: Set<string>): Promise<Outcome> {
    const { input } = item;
    const isCurrent = (path: string): boolean => !taken.has(path) && isNewer(path, [input, ...recipe.inputs]);
    const current = setup.update
      ? likelyExtensions(item)
          .map((extension) => pathFor(item, extension, taken))
          .find(isCurrent)
      : undefined;
    if (current) {
      taken.add(current);
      return { input, kind: 'current' };
    }
    // Ending the job frees its file, even if its body is never read.
    const ending = new AbortController();
    const end = (): void => ending.abort();
    signal?.addEventListener('abort', end);
    try {
      signal?.throwIfAborted();
      const request = { recipe, input: readInput(input) };
      const { format, body, warnings } = await runTransform(request, { ...host, signal: ending.signal });
      const path = pathFor(item, extensionOf(format), taken);
      if (taken.has(path))
        throw new UsageError(`${path} was just written from another input of the same name.`);
      protect(path);
      mkdirSync(dirname(path), { recursive: true });
      await writeOutput(path, body);
      taken.add(path);
      const [before, after] = [input, path].map((file) => statSync(file).size);
      return { input, kind: 'done', before, after, warnings: [...warnings] };
    } catch (error) {
      end();
      throw error;
    } finally {
      signal?.removeEventListener('abort', end);
    }
  }

  function failure({ input, found }: Item, error: unknown): Outcome {
    const isUnknown = error instanceof ScanlineError && error.code === 'unsupported_format';
    if (found && isUnknown && !formatOfName(input, host.catalog)?.open) return { input, kind: 'no-image' };
    return { input, kind: 'failed', message: firstLineOf(error), code: exitCodeFor(error) };
  }

  return async (namesakes) => {
    const [taken, outcomes] = [new Set<string>(), [] as Outcome[]];
    for (const item of namesakes)
      outcomes.push(await convert(item, taken).catch((error: unknown) => failure(item, error)));
    return outcomes;
  };
}
