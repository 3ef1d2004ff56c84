import { createHmac } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { invalidQuery, quote, ScanlineError } from '../../image/errors.js';
import { isSameSignature } from '../../query/signature.js';
import { badSignature, type Dialect, type Failure, type Translation } from '../dialect.js';
import { baseName, withSlashesBack } from '../shared/texts.js';
import { HINT_NAMES, hintsFor } from './client-hints.js';
import { formatIn, OPTIONS, SECURITY } from './options.js';
import type { Draft, Plan } from './plan.js';
import { resolve } from './resolve.js';
import { readSettings, type Settings } from './settings.js';
import { reachOf, readSource, referenceTo } from './source.js';

/** A few bytes of a URL name a preset, and each costs as much as all its options. */
const MAX_PRESETS = 64;
const MAX_NESTED_PRESETS = 16;

/** Undoes what proxies and frameworks do to a path. The signature and the parser both get the result. */
function repaired(path: string, { separator }: Settings): string {
  const at = path.indexOf('/plain/');
  const [options, source] =
    at < 0 ? [path, undefined] : [path.slice(0, at), path.slice(at + '/plain/'.length)];
  const mended = separator === ':' ? options.replaceAll(/%3A/gi, ':') : options;
  return source === undefined
    ? mended
    : `${mended}/plain/${withSlashesBack(source).replace(/^local:\/(?!\/)/, 'local:///')}`;
}

function checkAccess(
  signature: string,
  path: string,
  { authorization = '' }: IncomingHttpHeaders,
  settings: Settings,
): void {
  const { keys, secret, signatureBytes, trustedSignatures } = settings;
  if (secret !== undefined && !isSameSignature(authorization, `Bearer ${secret}`))
    throw badSignature('The bearer secret is missing or wrong.');
  const rights = keys.map(({ key, salt }) =>
    createHmac('sha256', key)
      .update(salt)
      .update(path)
      .digest()
      .subarray(0, signatureBytes)
      .toString('base64url'),
  );
  if (
    keys.length > 0 &&
    ![...rights, ...trustedSignatures].some((right) => isSameSignature(signature, right))
  )
    throw badSignature();
}

/** `within` lists the presets that are being expanded. What they hold is the operator's, and always permitted. */
function apply(draft: Draft, option: string, settings: Settings, within: readonly string[] = []): void {
  const [name, ...args] = option.split(settings.separator);
  const [read, main] = [OPTIONS.reader(name), OPTIONS.mainName(name)];
  const { allowedOptions } = settings;
  const isListed =
    allowedOptions.length === 0 || allowedOptions.some((allowed) => OPTIONS.mainName(allowed) === main);
  if (!read || args.length === 0 || (within.length === 0 && !isListed))
    throw invalidQuery(`There is no option ${quote(name)}, or it is not allowed.`);
  if (
    within.length === 0 &&
    !settings.allowsSecurityOptions &&
    SECURITY.some(({ names }) => names.split(' ').includes(name))
  )
    throw new ScanlineError('forbidden', `The option ${name} needs IMGPROXY_ALLOW_SECURITY_OPTIONS.`);
  if (main === 'preset') for (const preset of args) applyPreset(draft, preset, settings, within);
  else read(draft, args, name);
}

function applyPreset(draft: Draft, name: string, settings: Settings, within: readonly string[] = []): void {
  const options = settings.presets.get(name);
  if (options === undefined) throw invalidQuery(`There is no preset ${quote(name)}.`);
  if (within.includes(name) || within.length === MAX_NESTED_PRESETS) return;
  for (const option of options.split('/').filter(Boolean)) apply(draft, option, settings, [...within, name]);
}

function presetsIn(option: string, { separator }: Settings): number {
  const [name, ...args] = option.split(separator);
  return OPTIONS.mainName(name) === 'preset' ? args.length : 0;
}

function translate(path: string, headers: IncomingHttpHeaders, settings: Settings): Translation<Plan> {
  const segments = path.split('/').slice(1);
  const options: string[] = [];
  if (settings.onlyPresets) options.push(...(segments.shift()?.split(settings.separator) ?? []));
  else while (segments[0]?.includes(settings.separator)) options.push(segments.shift() ?? '');
  const presets = options.reduce(
    (sum, option) => sum + (settings.onlyPresets ? 1 : presetsIn(option, settings)),
    0,
  );
  if (presets > MAX_PRESETS) throw invalidQuery(`The URL has more than ${MAX_PRESETS} presets.`);
  function draftFrom(start: Partial<Draft>): Draft {
    const draft = { ...structuredClone(settings.defaults), ...start };
    if (settings.presets.has('default')) applyPreset(draft, 'default', settings);
    for (const option of options) (settings.onlyPresets ? applyPreset : apply)(draft, option, settings);
    return draft;
  }
  const unhinted = draftFrom({});
  const draft = settings.clientHints ? draftFrom(hintsFor(unhinted, headers)) : unhinted;
  const { location, extension } = readSource(segments, settings);
  if (extension) draft.format = formatIn(extension, 'extension');

  const { buster, expires, fileName, attachment, markUrl, ...plan } = draft;
  const mark =
    plan.watermark && !plan.markText ? (markUrl ? referenceTo(markUrl, settings) : settings.mark) : undefined;
  return {
    original: referenceTo(location, settings),
    inputs: mark && { mark },
    plan: { ...plan, hasMark: mark !== undefined },
    negotiates: ['jxl', 'avif', 'webp'].filter(
      (name) => plan.enforcedFormats.includes(name) || (!plan.format && plan.autoFormats.includes(name)),
    ),
    manner: {
      cacheControl: `max-age=${settings.ttl}, public`,
      originLifetime: settings.passesCacheControl ? 'always' : undefined,
      buster,
      expires,
      disposition: { type: attachment ? 'attachment' : 'inline', name: fileName ?? baseName(location) },
      headers:
        settings.allowOrigin === undefined
          ? undefined
          : { 'access-control-allow-origin': settings.allowOrigin },
      vary: settings.clientHints ? HINT_NAMES : undefined,
      fallback: settings.fallback,
    },
  };
}

function statusOf({ code, status, reason, originStatus = 0 }: Failure): number {
  if (code === 'invalid_query' || reason === 'expired' || reason === 'not-allowed') return 404;
  if (reason === 'source-timeout') return 504;
  if (originStatus >= 400 && originStatus < 500) return originStatus;
  return { 413: 422, 415: 422, 503: 429, 504: 503 }[status] ?? status;
}

export const imgproxy: Dialect<Plan> = {
  coverage: () => OPTIONS.coverage,
  resolve,
  open(variables) {
    const settings = readSettings(variables);
    for (const name of settings.presets.keys()) {
      try {
        applyPreset(structuredClone(settings.defaults), name, settings);
      } catch (cause) {
        throw new Error(`IMGPROXY_PRESETS: in ${quote(name)}: ${(cause as Error).message}`, { cause });
      }
    }
    return {
      prefix: settings.prefix,
      signing: settings.keys.length > 0 || settings.secret !== undefined ? 'required' : 'none',
      reads: [
        ...(settings.secret === undefined ? [] : ['authorization']),
        ...(settings.clientHints ? HINT_NAMES.map((name) => name.toLowerCase()) : []),
      ],
      reach: reachOf(settings),
      translate({ path }, headers, unchecked) {
        if (path === '/health') return { type: 'text/plain', body: 'imgproxy is running' };
        const [, signature, rest] = /^\/([^/]+)(\/.*)$/s.exec(repaired(path, settings)) ?? [];
        if (rest === undefined || signature.includes(settings.separator))
          throw invalidQuery('The path needs a signature, or any word in its place, and then a source.');
        if (!unchecked) checkAccess(signature, rest, headers, settings);
        return translate(rest, headers, settings);
      },
      refuse: (failure) => ({ status: statusOf(failure) }),
    };
  },
};
