// What the service tells its pages. They are compiled against this file too, so it imports nothing.

export interface ArgumentData {
  readonly name: string;
  readonly required: boolean;
  /** Its values in a few words of Markdown. */
  readonly allowed: string;
  readonly type?: string;
  readonly format?: string;
  readonly enum?: readonly string[];
  /** Words that it takes besides the values of its type or format. */
  readonly names?: readonly string[];
  readonly minimum?: number;
  readonly maximum?: number;
  readonly default?: string | number | boolean;
  readonly description?: string;
}

/** Values by name, as they are typed. Text has no quotes around it. */
export type Texts = Record<string, string>;

export interface Showcase {
  /** The calls that the manual prints. */
  readonly calls: string;
  /** The whole of `ops` for the picture before, and for the one after. */
  readonly before: string;
  readonly after: string;
}

export interface OperationData {
  readonly name: string;
  readonly aliases: readonly string[];
  readonly family: string;
  readonly summary: string;
  readonly args: readonly ArgumentData[];
  readonly example: Texts;
  readonly showcase: Showcase;
}

export interface ParameterData extends ArgumentData {
  readonly aliases: readonly string[];
  readonly group: 'Size' | 'Output' | 'Encoder' | 'Input' | 'Metadata' | 'Delivery';
  /** A whole query that shows it at work. */
  readonly example?: string;
}

export interface FormatData {
  readonly name: string;
  readonly mime: string;
  readonly extension: string;
  readonly read: boolean;
  readonly written: boolean;
}

/** `playground/catalog.json`. It holds nothing that openapi.yaml does not. */
export interface CatalogData {
  readonly playground: boolean;
  readonly operations: readonly OperationData[];
  readonly parameters: readonly ParameterData[];
  readonly formats: readonly FormatData[];
  /** What each word of `Scanline-Warning` means. */
  readonly warnings: Readonly<Texts>;
}

/** `playground/access.json`: what this visitor may know of the settings. */
export interface AccessData {
  /** The service has API keys and the visitor has shown none of them. All else is then empty. */
  readonly locked: boolean;
  readonly signed: boolean;
  readonly presetsOnly: boolean;
  readonly sources: readonly string[];
  readonly presets: readonly string[];
}

export interface StepData {
  readonly name: string;
  readonly args: Texts;
}

/** `playground/recipe.json`: a query, taken apart for editing. */
export interface RecipeData {
  readonly steps: StepData[];
  readonly options: Texts;
}
