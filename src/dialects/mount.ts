import { targetOf, type Target } from '../query/target.js';
import type { Translator } from './dialect.js';
import { DIALECTS } from './table.js';
import { Variables, type Environment } from './variables.js';

/** Paths under this are ours, whether or not there is such a route. */
const OWN_PATHS = '/v1/';

export interface DialectSettings {
  /** From the name of each that is on to its prefix, which may be empty. */
  readonly dialects: Readonly<Record<string, string>>;
  readonly unsignedDialects: readonly string[];
  readonly signingKeys: readonly string[];
  readonly presetsOnly: boolean;
}

/** A dialect at its place among the paths. */
export interface Mount {
  readonly name: string;
  readonly prefix: string;
  /** What every path of its own begins with. */
  readonly start: string;
  readonly translator: Translator;
}

/** Whether a dialect takes unsigned URLs, and the operator has not said that it should. */
export const isUnexpectedlyOpen = (
  { name, translator }: Pick<Mount, 'name' | 'translator'>,
  { unsignedDialects }: DialectSettings,
): boolean => translator.signing !== 'required' && !unsignedDialects.includes(name);

/** Opens the dialects that are on. Throws if two clash, or if one would be a way round the service's guards. */
export async function mountDialects(
  settings: DialectSettings,
  environment: Environment,
): Promise<{ mounts: Mount[]; warnings: string[] }> {
  const [mounts, warnings] = [[] as Mount[], [] as string[]];
  const guard =
    settings.signingKeys.length > 0
      ? 'SCANLINE_SIGNING_KEYS'
      : settings.presetsOnly && 'SCANLINE_PRESETS_ONLY';
  for (const [name, given] of Object.entries(settings.dialects)) {
    const variables = new Variables(environment);
    const translator = (await DIALECTS[name].load()).open(variables);
    const prefix = (given || (translator.prefix ?? '')).replace(/^\/*/, '/').replace(/(^|[^/])\/+$/, '$1');
    const start = prefix + (translator.root ?? '/');
    const rival =
      mounts.find((other) => other.start === start)?.name ??
      (start.startsWith(OWN_PATHS) && 'our own routes');
    if (rival)
      throw new Error(
        `SCANLINE_DIALECTS: ${name} and ${rival} would both answer under ${start}. Give one a prefix, as in ${name}=/${name}.`,
      );
    if (guard && isUnexpectedlyOpen({ name, translator }, settings))
      throw new Error(
        `SCANLINE_DIALECTS: ${name} takes unsigned URLs, which is a way round ${guard}. Give it a key, or list it in SCANLINE_UNSIGNED_DIALECTS if that is meant.`,
      );
    mounts.push({ name, prefix, start, translator });
    warnings.push(
      ...variables
        .withoutEffect(DIALECTS[name].variables)
        .map((what) => `${what} is set, but has no effect here.`),
    );
  }
  return { mounts: mounts.sort((a, b) => b.start.length - a.start.length), warnings };
}

/** The dialect that a path belongs to. */
export const mountFor = (mounts: readonly Mount[], path: string): Mount | undefined =>
  path.startsWith(OWN_PATHS) ? undefined : mounts.find(({ start }) => path.startsWith(start));

export const withoutPrefix = (target: Target, prefix: string): Target =>
  targetOf(target.path.slice(prefix.length), target.query);
