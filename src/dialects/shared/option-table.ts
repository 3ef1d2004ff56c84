import type { Coverage } from '../dialect.js';
import { lacking } from './texts.js';

/** One option of a peer. Without `read` we lack it, and a URL that has it is refused. */
export interface Option<Read> {
  /** Its name and aliases, with spaces between them. */
  readonly names: string;
  readonly read?: Read;
  /** How it differs from the peer's, if it does. */
  readonly differs?: string;
}

/** A dialect's options, for its parser and for the manual alike. */
export class OptionTable<Read> {
  private readonly byName: ReadonlyMap<string, Option<Read>>;

  constructor(private readonly options: readonly Option<Read>[]) {
    this.byName = new Map(options.flatMap((option) => option.names.split(' ').map((name) => [name, option])));
  }

  get coverage(): Coverage[] {
    return this.options.map(({ names, read, differs }) => ({
      names: names.split(' '),
      support: read ? (differs ? 'similar' : 'same') : 'missing',
      differs,
    }));
  }

  mainName(name: string): string | undefined {
    return this.byName.get(name)?.names.split(' ', 1)[0];
  }

  /** Undefined for a name that the peer does not know either. */
  reader(name: string): Read | undefined {
    const option = this.byName.get(name);
    if (option && !option.read) throw lacking(name);
    return option?.read;
  }
}

export const missing = <Read>(...names: string[]): Option<Read>[] => names.map((name) => ({ names: name }));
