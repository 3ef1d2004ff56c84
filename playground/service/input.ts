import { jsonFrom, Problem, sampleFile, send, urlOf, type Reply, type Sending } from './client.js';
import type { RecipeData, Texts } from './data.js';
import { queryOf, secondImages } from './query.js';

const KEPT_REPLIES = 12;

export interface Facts {
  readonly format: string;
  readonly width: number;
  readonly height: number;
  readonly alpha: boolean;
  readonly metadata: Texts;
  readonly bytes?: number;
}

/** The picture that is worked on. It keeps its latest results. */
export abstract class Input {
  private readonly replies = new Map<string, Reply>();
  private known?: Promise<Facts>;

  /** `file` is the original, if the page has it. */
  constructor(
    readonly name: string,
    readonly file?: File,
  ) {}

  protected abstract read(): Promise<Facts>;
  protected abstract run(recipe: RecipeData, sending: Sending): Promise<Reply>;

  /** A failure is not kept, as a key or a repaired source may mend it. */
  facts(): Promise<Facts> {
    return (this.known ??= this.read().catch((error: unknown) => {
      this.known = undefined;
      throw error;
    }));
  }

  async transform(recipe: RecipeData, sending: Sending): Promise<Reply> {
    const key = queryOf(recipe);
    const reply = this.replies.get(key) ?? (await this.run(recipe, sending));
    this.replies.delete(key);
    this.replies.set(key, reply);
    for (const old of [...this.replies.keys()].slice(0, -KEPT_REPLIES)) this.replies.delete(old);
    return reply;
  }
}

/** The files chosen as second images, by the name that the recipe has for them. */
const chosen = new Map<string, File>();
const [logo, portrait] = await Promise.all(['logo.png', 'portrait.png'].map(sampleFile));

/** Gives the name to put in the recipe. */
export function addSecondImage(file: File): string {
  const name = `image${chosen.size + 2}`;
  chosen.set(name, file);
  return name;
}

/** A sample stands in until a file is chosen. */
export const secondFile = (name: string): File => chosen.get(name) ?? (name === 'portrait' ? portrait : logo);

/** The files to upload with a recipe. A name with a slash is a source's. */
export const partsOf = (recipe: RecipeData): Map<string, File> =>
  new Map(secondImages(recipe).flatMap(({ name }) => (name.includes('/') ? [] : [[name, secondFile(name)]])));

export class Upload extends Input {
  constructor(override readonly file: File) {
    super(file.name, file);
  }

  protected async read(): Promise<Facts> {
    return { ...(await jsonFrom<Facts>(urlOf('v1/info'), { body: this.file })), bytes: this.file.size };
  }

  protected run(recipe: RecipeData, sending: Sending): Promise<Reply> {
    const parts = partsOf(recipe);
    const form = new FormData();
    for (const [name, part] of [...parts, ['file', this.file] as const]) form.append(name, part);
    return send(urlOf('v1/transform', queryOf(recipe)), {
      ...sending,
      body: parts.size > 0 ? form : this.file,
    });
  }
}

/** The URL of a source's file on the route `image` or `info`. */
export const sourceUrl = (route: string, path: string, query?: string): string =>
  urlOf(`v1/${route}/${path.split('/').map(encodeURIComponent).join('/')}`, query);

/** A file of a configured source. Its name is `source/path`. */
export class SourceFile extends Input {
  protected async read(): Promise<Facts> {
    // The browser would resolve dots to another route.
    if (!this.name.includes('/') || /(^|\/)\.{0,2}(\/|$)/.test(this.name))
      throw new Problem('not_found', 'Name the source and then the file, as in photos/2026/cat.jpg.');
    const info = (query?: string): Promise<Facts> => jsonFrom(sourceUrl('info', this.name, query));
    // Only full detail has the file's size, and a service of presets refuses that.
    return info('detail=full').catch(() => info());
  }

  protected run(recipe: RecipeData, sending: Sending): Promise<Reply> {
    const local = secondImages(recipe).find(({ name }) => !name.includes('/'));
    if (!local) return send(sourceUrl('image', this.name, queryOf(recipe)), sending);
    const advice = 'A URL carries no file, so name the second image as source/path.';
    throw new Problem(
      'invalid_query',
      `${local.step.name}: ${local.key}="${local.name}" is not allowed. ${advice}`,
    );
  }
}
