import { clearFault, placeOf, showFault, wordsFor } from './controls/faults.js';
import { drawOptions } from './controls/options.js';
import { StepList } from './controls/steps.js';
import { Preview } from './preview.js';
import { Strip } from './results/strip.js';
import { jsonFrom, Problem, urlOf } from './service/client.js';
import type { AccessData, RecipeData, StepData, Texts } from './service/data.js';
import type { Input } from './service/input.js';
import { escape, queryOf } from './service/query.js';
import { cleanView } from './stage/originals.js';
import { pointTool } from './stage/point-tool.js';
import { regionTool } from './stage/region-tool.js';
import { Stage, type Tool } from './stage/stage.js';
import type { Size } from './stage/view.js';

const TYPING_PAUSE_MS = 150;

/** Holds the picture and the recipe, and keeps the controls, the preview and the page's URL in step. */
export class Editor {
  private recipe: RecipeData = { steps: [], options: {} };
  private path = '';
  private size: Size = { width: 1200, height: 800 };
  private timer?: number;
  private loading = new AbortController();
  private opening = new AbortController();
  readonly stage = new Stage();
  private readonly preview = new Preview(this.stage, new Strip((options) => this.useOptions(options)));
  private readonly steps = new StepList({
    steps: () => this.recipe.steps,
    size: () => this.size,
    changed: () => this.changed(),
    rearranging: () => this.closeTool(),
    pickRegion: (step) => this.pickRegion(step),
    pickPoint: (step, name) => this.pickPoint(step, name),
  });

  constructor(
    private input: Input,
    private access: AccessData,
  ) {}

  /** `path` is the source's file that the snippets are for. Follow it with `load` or `changed`. */
  useInput(input: Input, path: string): void {
    this.closeTool();
    [this.input, this.path] = [input, path];
  }

  useAccess(access: AccessData): void {
    this.access = access;
    this.useRecipe(this.recipe);
  }

  /** Takes any query of the API as the recipe. With `remember`, the browser's Back returns to the one before. */
  async load(query: string, remember = false): Promise<void> {
    this.loading.abort();
    const { signal } = (this.loading = new AbortController());
    clearTimeout(this.timer);
    this.preview.outdate(this.recipe);
    try {
      const recipe = await jsonFrom<RecipeData>(urlOf('playground/recipe.json', query), { signal });
      if (remember) history.pushState(null, '');
      this.useRecipe(recipe, 0);
    } catch (error) {
      if (signal.aborted) return;
      this.drawControls();
      this.preview.fail();
      showFault(`The recipe cannot be read. ${wordsFor(error)}`);
    }
  }

  changed(pause = TYPING_PAUSE_MS): void {
    this.preview.outdate(this.recipe);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.refresh(), pause);
  }

  private useRecipe(recipe: RecipeData, pause?: number): void {
    const { presetsOnly, presets } = this.access;
    const preset = recipe.options.preset ?? presets.at(0) ?? '';
    this.closeTool();
    this.recipe = presetsOnly ? { steps: [], options: { preset } } : recipe;
    this.drawControls();
    this.changed(pause);
  }

  private useOptions(options: Texts): void {
    this.recipe = { steps: this.recipe.steps, options };
    drawOptions(options, this.access, () => this.changed());
    this.changed(0);
  }

  private drawControls(): void {
    this.steps.draw();
    drawOptions(this.recipe.options, this.access, () => this.changed());
  }

  private async refresh(): Promise<void> {
    const { input, recipe, access, path } = this;
    // No query at all stands for the recipe that the page opens with.
    const query = queryOf(recipe) || 'ops=';
    history.replaceState(null, '', `?${query}${path && `#image=${escape(path)}`}`);
    clearFault();
    try {
      await Promise.all([
        this.preview.run({ input, recipe: structuredClone(recipe), access, path }),
        this.measure(),
      ]);
    } catch (error) {
      const place =
        error instanceof Problem ? placeOf(error, recipe, (step) => this.steps.cardOf(step)) : undefined;
      showFault(wordsFor(error), place);
    }
  }

  /** The sliders reach as far as the picture does. */
  private async measure(): Promise<void> {
    const { input } = this;
    const facts = await input.facts().catch(() => undefined);
    if (!facts || input !== this.input) return;
    if (facts.width === this.size.width && facts.height === this.size.height) return;
    this.size = facts;
    this.steps.draw();
  }

  private pickRegion(step: StepData): void {
    void this.openTool(step, '.pick-region', (size) =>
      regionTool(step.args, size, () => {
        this.steps.draw();
        this.changed();
      }),
    );
  }

  private pickPoint(step: StepData, name: string): void {
    void this.openTool(step, '.pick-point', () =>
      pointTool(step.args[name] ?? '', (gravity) => {
        step.args[name] = gravity;
        // Under the default fit nothing is cut off, so the point would do nothing.
        if (step.name === 'resize' && 'w' in step.args && 'h' in step.args) step.args.fit ??= 'cover';
        this.steps.draw();
        this.closeTool();
        this.changed(0);
      }),
    );
  }

  /** A tool works on the picture as the step gets it. `opener` selects what has the focus afterwards. */
  private async openTool(step: StepData, opener: string, toolFor: (size: Size) => Tool): Promise<void> {
    this.closeTool();
    const { signal } = (this.opening = new AbortController());
    const { steps, options } = this.recipe;
    try {
      const view = await cleanView(
        this.input,
        { steps: steps.slice(0, steps.indexOf(step)), options },
        signal,
      );
      if (view && !signal.aborted)
        this.stage.openTool(view, toolFor(view), () => this.steps.focus(step, opener));
    } catch (error) {
      if (!signal.aborted) showFault(wordsFor(error));
    }
  }

  private closeTool(): void {
    this.opening.abort();
    this.stage.closeTool();
  }
}
