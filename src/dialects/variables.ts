import type { z } from 'zod';

export type Environment = Readonly<Record<string, string | undefined>>;

/** A peer's environment variables. It notes which are read, so that the others can be named in a warning. */
export class Variables {
  private readonly asked = new Set<string>();
  private readonly ignored: string[] = [];

  constructor(private readonly environment: Environment) {}

  /** An empty one is unset. */
  text(name: string): string | undefined {
    this.asked.add(name);
    return this.environment[name] || undefined;
  }

  /** The error does not repeat the value, which may be a secret. */
  read<Value>(name: string, schema: z.ZodType<Value, string>): Value | undefined {
    const text = this.text(name);
    const result = text === undefined ? undefined : schema.safeParse(text);
    if (result?.error) throw new Error(`${name} is not allowed: ${result.error.issues[0].message}.`);
    return result?.data;
  }

  /** Notes a part of a variable that has no effect here, such as a member of its JSON. */
  ignore(what: string): void {
    this.ignored.push(what);
  }

  /** Those that are set and were never read, of the names that begin with one of `prefixes`. */
  withoutEffect(prefixes: readonly string[]): string[] {
    const unread = Object.keys(this.environment).filter(
      (name) =>
        this.environment[name] && !this.asked.has(name) && prefixes.some((prefix) => name.startsWith(prefix)),
    );
    return [...unread, ...this.ignored];
  }
}
