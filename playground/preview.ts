import { byId, element } from './dom.js';
import { showShare } from './results/share.js';
import type { Strip } from './results/strip.js';
import { clearVerdict, showOriginal, showVerdict } from './results/verdict.js';
import type { AccessData, RecipeData } from './service/data.js';
import { Upload, type Input } from './service/input.js';
import { beforeView } from './stage/originals.js';
import type { Stage } from './stage/stage.js';
import { plainViewOf, viewOf, type View } from './stage/view.js';

export interface Work {
  readonly input: Input;
  readonly recipe: RecipeData;
  readonly access: AccessData;
  /** `source/path`, or empty. Where URLs must be signed, `input` is an upload all the same. */
  readonly path: string;
}

const note = (text: string): HTMLElement => element('p', { className: 'hint' }, text);

/** A result that the browser cannot draw is shown as the service reads it back. */
async function resultView(blob: Blob, signal: AbortSignal): Promise<View | undefined> {
  const own = await viewOf(blob);
  if (own) return own;
  const upload = new Upload(new File([blob], 'result'));
  return upload.transform({ steps: [], options: { format: 'png', effort: '1' } }, { signal }).then(
    (converted) => viewOf(converted.blob),
    () => undefined,
  );
}

/** Runs the recipe and shows all that comes of it. A new run ends the one before. */
export class Preview {
  private running = new AbortController();
  private shownInput?: Input;

  constructor(
    private readonly stage: Stage,
    private readonly strip: Strip,
  ) {}

  /** What is shown no longer fits the recipe. */
  outdate({ options }: RecipeData): void {
    this.running.abort();
    document.body.dataset.state = 'working';
    this.strip.reset(options);
  }

  /** Throws the service's refusal, unless a newer run has begun. */
  async run(work: Work): Promise<void> {
    this.outdate(work.recipe);
    const { signal } = (this.running = new AbortController());
    try {
      if (this.shownInput !== work.input) await this.introduce(work.input, signal);
      await this.showResult(work, signal);
      document.body.dataset.state = 'done';
      if (!work.access.presetsOnly) await this.strip.fill(work.input, work.recipe, signal);
    } catch (error) {
      if (signal.aborted) return;
      this.fail();
      throw error;
    }
  }

  fail(): void {
    this.running.abort();
    document.body.dataset.state = 'failed';
    clearVerdict('No result');
    this.strip.clear();
    showShare();
  }

  /** Shows a new picture at once, if the browser can. */
  private async introduce(input: Input, signal: AbortSignal): Promise<void> {
    clearVerdict();
    showOriginal(input.name);
    const view = input.file && (await viewOf(input.file));
    signal.throwIfAborted();
    this.stage.show(view ? { before: view, after: view } : note(input.name));
    this.shownInput = input;
  }

  private async showResult({ input, recipe, access, path }: Work, signal: AbortSignal): Promise<void> {
    const progress = byId('progress', HTMLProgressElement);
    progress.removeAttribute('value');
    const facts = await input.facts();
    signal.throwIfAborted();
    showOriginal(input.name, facts);
    const onProgress = (share: number): void => {
      if (share < 1) progress.value = share;
      else progress.removeAttribute('value');
    };
    const reply = await input.transform(recipe, { signal, onProgress });
    const plain = await plainViewOf(reply.blob);
    const after = plain ? undefined : await resultView(reply.blob, signal);
    const before = after && (await beforeView(input, recipe, after, signal).catch(() => undefined));
    signal.throwIfAborted();
    if (after) this.stage.show({ before: before ?? after, after });
    else this.stage.show(plain ?? note('A browser cannot show this format. Download it to see it.'));
    const original = { name: input.name, bytes: facts.bytes };
    const output = showVerdict({ original, reply, size: after, asked: recipe.options.format });
    showShare({ recipe, access, path, file: input.file, output, size: after });
  }
}
