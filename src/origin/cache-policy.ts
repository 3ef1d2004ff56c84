/** What an original's `Cache-Control` allows, as far as we heed it. */
export interface CachePolicy {
  readonly private?: boolean;
  readonly noStore?: boolean;
  readonly noCache?: boolean;
  readonly mustRevalidate?: boolean;
  /** In seconds from now. */
  readonly maxAge?: number;
  /** The same, whether or not it is heeded. */
  readonly statedAge?: number;
}

export const POLICY_MODES = ['honour', 'follow', 'ignore'] as const;
export type PolicyMode = (typeof POLICY_MODES)[number];

const DIRECTIVE = /([\w-]+) *(?:= *(?:"([^"]*)"|([^\s,]*)))?/g;

/** Whether a cache that serves everyone may keep the original, or what was made from it. */
export const mayStore = (policy?: CachePolicy): boolean => !policy?.private && !policy?.noStore;

/** Whether what the source said may be trusted for a while without asking it again. */
export const mayTrust = (policy?: CachePolicy): boolean => mayStore(policy) && !policy?.noCache;

/** Reads the headers `Cache-Control` and `Age` of RFC 9111. */
export function readPolicy(cacheControl: string, age: string | undefined, mode: PolicyMode): CachePolicy {
  const directives = new Map(
    [...cacheControl.toLowerCase().matchAll(DIRECTIVE)].map(([, name, quoted, bare]) => [
      name,
      quoted ?? bare,
    ]),
  );
  // With a value, as in private="Set-Cookie", a directive is about those headers alone.
  const has = (name: string): boolean => directives.has(name) && !directives.get(name);
  const seconds = Number(directives.get('s-maxage') ?? directives.get('max-age')) - (Number(age) || 0);
  const statedAge = Number.isSafeInteger(seconds) ? Math.max(seconds, 0) : undefined;
  return {
    statedAge,
    ...(mode !== 'ignore' && { private: has('private'), noStore: has('no-store'), noCache: has('no-cache') }),
    ...(mode === 'follow' && {
      mustRevalidate: has('must-revalidate') || has('proxy-revalidate'),
      maxAge: statedAge,
    }),
  };
}
