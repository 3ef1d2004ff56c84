import type { IncomingHttpHeaders } from 'node:http';
import { ScanlineError, type ErrorCode } from '../image/errors.js';
import type { Size } from '../image/picture.js';
import type { Target } from '../query/target.js';
import type { Variables } from './variables.js';

/**
 * Another service's URLs. A dialect is pure: it turns a request into a `Plan` on the main thread, and that plan
 * into our own query in a worker, once the original's header is known. `Plan` is plain JSON, and is part of the
 * cache key, so it holds all that decides the result, settings included.
 */
export interface Dialect<Plan = unknown> {
  /** Reads the peer's settings. A wrong one throws an error that names it. */
  open(variables: Variables): Translator<Plan>;
  resolve(plan: Plan, original: OriginalFacts, accepted: readonly string[]): Outcome;
  /** The peer's options, for the manual. */
  coverage(): readonly Coverage[];
}

export interface Coverage {
  readonly names: readonly string[];
  readonly support: 'same' | 'similar' | 'missing';
  readonly differs?: string;
}

export interface Translator<Plan = unknown> {
  /** What its paths begin with when the operator gives no prefix. It is taken off before `translate`. */
  readonly prefix?: string;
  /** What every path then begins with, if its grammar says: `/cdn-cgi/image/`. It stays on. */
  readonly root?: string;
  /** Whether a request must bear a signature or a secret. It is `optional` if there is a key and unsafe URLs work too. */
  readonly signing: 'none' | 'optional' | 'required';
  /** The request headers that `translate` reads, in lower case. Its answer is remembered by these and the URL. */
  readonly reads?: readonly string[];
  /** The peer's own list of where originals may lie, if it has one. It bounds the URLs within our sources too. */
  readonly reach?: (url: URL) => Reach | undefined;
  /** `unchecked` passes over the signature, for explaining a URL. */
  translate(target: Target, headers: IncomingHttpHeaders, unchecked?: boolean): Translation<Plan> | Answer;
  /** The peer's status for a failure, with what it adds to the answer. The body is our problem in any case. */
  refuse(failure: Failure, target: Target): Refusal;
}

/**
 * Only `any` connects to a loopback, private or link-local address outside the sources. A pattern with a wildcard
 * host gives `public`, and one that names its host gives `any`, or `named` if the peer keeps it to public addresses.
 */
export type Reach = 'any' | 'named' | 'public';

/** A bare path, decoded and without its first slash: in `folder` if the peer's settings name one, else in the default source. */
export interface PathReference {
  readonly path: string;
  readonly search?: string;
  readonly folder?: string;
  /** Where it is if it begins with a host's name, or if there is no other place for it. */
  readonly orUrl?: string;
  /** The peer's list does not cover it, so it may lie in the default source and in no other. */
  readonly unlisted?: boolean;
  /** On a disk, no part of it may begin with a dot. */
  readonly hidesDotFiles?: boolean;
}

/** Where an image lies. */
export type Reference =
  | PathReference
  /** `source/path`, decoded. */
  | { readonly name: string }
  /** An http, https or s3 URL. One that is `trusted` comes from the settings, and needs no allow-list. */
  | { readonly url: string; readonly trusted?: boolean }
  /** From the settings only. */
  | { readonly file: string }
  | { readonly base64: string };

export interface Translation<Plan> {
  readonly original: Reference;
  /** Second images, by the plain names that the outcome's operations give them. */
  readonly inputs?: Readonly<Record<string, Reference>>;
  readonly plan: Plan;
  /** The formats that matter if `Accept` names them. `resolve` is given those that it does, in this order. */
  readonly negotiates?: readonly string[];
  readonly manner: Manner;
}

/** How a result is sent. */
export interface Manner {
  readonly cacheControl: string;
  /** Whether the original's own lifetime takes the place of that one: always, or if it is longer. */
  readonly originLifetime?: 'always' | 'longer';
  /** A value that is changed when the original is replaced. */
  readonly buster?: string;
  /** In seconds since 1970. */
  readonly expires?: number;
  /** The name is made to end in the result's extension. */
  readonly disposition?: { readonly type: 'attachment' | 'inline'; readonly name: string };
  readonly headers?: Readonly<Record<string, string>>;
  /** The request headers, besides `Accept`, that the result depends on. */
  readonly vary?: readonly string[];
  /** Takes the place of `SCANLINE_FALLBACK`. */
  readonly fallback?: { readonly image: Reference; readonly status: number };
}

/** For a request that needs no image, such as a health probe. */
export interface Answer {
  readonly type: string;
  readonly body: string;
}

export interface OriginalFacts {
  readonly format: string;
  /** As stored, before `orientation`. */
  readonly width: number;
  readonly height: number;
  readonly orientation: number;
  readonly alpha: boolean;
  readonly animated: boolean;
  /** Where the header tells. */
  readonly frames?: number;
  readonly vector: boolean;
}

/** The picture at some point of the recipe: upright unless the query says `orient=false`. */
export interface Canvas extends Size {
  readonly alpha: boolean;
  /** Of one of the translation's `inputs`. */
  sizeOf(input: string): Size;
}

/**
 * Operations as `ops` spells them, or a function that gives them from the picture as it is by then. After an
 * operation that looks at the pixels, such as `trim`, only a later function knows the size.
 */
export type Move = string | ((canvas: Canvas) => readonly string[]);

export type Outcome =
  | {
      /** Our own parameters, such as `format`, `q` and `frame`. Operations go in `moves`. */
      readonly query: Readonly<Record<string, string | number | boolean | undefined>>;
      readonly moves: readonly Move[];
      /** For `format=auto`, in place of the client's own. */
      readonly accepted?: readonly string[];
      /** Sends the smallest file that was made if none fits in `maxbytes`. */
      readonly oversized?: boolean;
    }
  /** The original's own bytes. `if-allowed` is a 403 without `SCANLINE_ALLOW_RAW`. */
  | { readonly original: 'always' | 'if-allowed' }
  | { readonly json: unknown };

export interface Failure {
  readonly code: ErrorCode;
  /** Our own status for it, and what the problem says. */
  readonly status: number;
  readonly detail: string;
  readonly reason?: Reason;
  /** What the source answered, if it did. */
  readonly originStatus?: number;
}

export type Reason = 'signature' | 'expired' | 'not-allowed' | 'source-timeout' | 'redirects';

export interface Refusal {
  /** With a 3xx, `headers` has the location. */
  readonly status: number;
  readonly headers?: Readonly<Record<string, string>>;
  /** More members of the problem. */
  readonly fields?: Readonly<Record<string, unknown>>;
}

export const badSignature = (detail = 'The signature does not match the URL.'): ScanlineError =>
  new ScanlineError('forbidden', detail, { cause: { reason: 'signature' } });
