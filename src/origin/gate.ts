import type { Reference, Translator } from '../dialects/dialect.js';
import { ScanlineError } from '../image/errors.js';
import { checkSignature, isSigned } from '../query/signature.js';
import type { Target } from '../query/target.js';
import { eitherOf, readAllowed, type AllowList } from './allow-list.js';
import { References, type ReferenceSettings } from './references.js';
import type { Sources } from './sources/index.js';
import type { Permit, Place } from './sources/source.js';

export interface GateSettings extends ReferenceSettings {
  readonly allowedUrls: readonly string[];
  readonly signingKeys: readonly string[];
  readonly presetsOnly: boolean;
  readonly openRoutes: boolean;
}

/** A dialect that is on. */
export interface Peer {
  readonly name: string;
  readonly translator: Pick<Translator, 'signing' | 'reach'>;
}

/** Who asks for an original. */
export type Caller =
  /** One of our own routes. */
  | { readonly kind: 'url' | 'upload'; readonly target: Target }
  /** A URL that the dialect has translated, and whose signature it has therefore checked. */
  | { readonly kind: 'dialect'; readonly peer: Peer }
  /** The operator, who names the fallback image. */
  | { readonly kind: 'settings' };

/** Gives the place of an image, or throws if the caller may not read it. */
export type Locate = (reference: Reference) => Promise<Place>;

/** Servers pass over unknown queries, what follows a semicolon and repeated slashes. To us, each would be new work. */
const hasManySpellings = ({ search, path, source }: Place): boolean =>
  Boolean(search) || (source.outside === true && /;|\/\/|%2F/.test(path));

/**
 * Decides who may read which place. Originals are read only from a `Place`, and only the gate hands those out,
 * so a new route cannot forget to ask it. Each place carries the `Permit` that its redirects are held to.
 */
export class Gate {
  /** The dialect whose key closes our own routes, if there is one. */
  private readonly closedBy?: string;
  private readonly allowed: AllowList;
  private readonly ownPermit: Permit;
  private readonly references: References;

  constructor(
    private readonly settings: GateSettings,
    private readonly sources: Sources,
    peers: readonly Peer[],
  ) {
    const keyed = peers.find(({ translator }) => translator.signing !== 'none');
    this.closedBy = settings.openRoutes ? undefined : keyed?.name;
    this.allowed = eitherOf(settings.allowedUrls.map(readAllowed));
    this.ownPermit = { id: 'own', opensSource: () => true, reach: this.allowed };
    this.references = new References(sources, settings);
  }

  /** Whether our own routes read originals for a URL without a signature. */
  get isOpen(): boolean {
    return this.settings.signingKeys.length === 0 && this.closedBy === undefined;
  }

  /** Throws if the caller may read nothing. Call it before the rest of the URL is parsed. */
  admit(caller: Caller): Locate {
    const { references, ownPermit, settings } = this;
    if (caller.kind === 'dialect') {
      const permit = this.permitOf(caller.peer);
      // A path may redirect within its source where a URL may not, so the two share no cache entries.
      const byUrl = { ...permit, id: `${permit.id} url` };
      return (reference) => references.locate(reference, 'url' in reference ? byUrl : permit);
    }
    if (caller.kind !== 'settings' && !this.isOpen) this.checkSigned(caller);
    return async (reference) => {
      const place = await references.locate(reference, ownPermit);
      if (settings.presetsOnly && this.isOpen && hasManySpellings(place))
        throw new ScanlineError(
          'forbidden',
          "This service takes presets only, so the original's URL may have no query, semicolon, or doubled or escaped slash, unless our URL is signed.",
        );
      return place;
    };
  }

  private checkSigned({ kind, target }: Extract<Caller, { target: Target }>): void {
    const { signingKeys } = this.settings;
    if (signingKeys.length === 0)
      throw new ScanlineError(
        'forbidden',
        `The ${this.closedBy} dialect has a key, so this route reads no original for an unsigned URL. Sign it with a key from SCANLINE_SIGNING_KEYS, or set SCANLINE_OPEN_ROUTES=true to let everyone read every original.`,
      );
    if (kind === 'upload' && !isSigned(target))
      throw new ScanlineError(
        'invalid_request',
        "The query names an image that is no file part of the request. Only a signed URL can name a source's image.",
      );
    checkSignature(target, signingKeys);
  }

  /**
   * A peer's list bounds the URLs that lie in a source as it does all others. Where our own routes are closed, a
   * dialect that strangers can use gets a source only by name: as the default source, or on its list without a wildcard.
   * Without a default source, its bare paths name any source, so its URLs may too.
   */
  private permitOf({ name, translator }: Peer): Permit {
    const { sources, settings } = this;
    const { reach: list, signing } = translator;
    const isTrusted = this.isOpen || signing === 'required';
    return {
      id: name,
      reach: eitherOf([this.allowed, list]),
      opensSource(url, source) {
        if (list) return isTrusted ? list(url) !== undefined : ['any', 'named'].includes(list(url) ?? '');
        const { defaultSource } = settings;
        return isTrusted || defaultSource === undefined || source === sources.named(defaultSource);
      },
    };
  }
}
