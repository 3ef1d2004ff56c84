import { createHash } from 'node:crypto';
import { isSameSignature } from '../../query/signature.js';
import { pairsOf, type Target } from '../../query/target.js';
import { badSignature, type Dialect, type OriginalFacts, type Outcome, type Reference } from '../dialect.js';
import { uprightSize } from '../shared/moves.js';
import { isWebUrl, listOf, percentDecoded, withSlashesBack } from '../shared/texts.js';
import { overlayMoves, toneMoves } from './effects.js';
import { dprOf, leadingMoves, shapingMoves } from './geometry.js';
import { PARAMETERS, readPlan, Values, type Plan } from './parameters.js';

const FORMATS = {
  jpg: 'jpeg',
  jpeg: 'jpeg',
  pjpg: 'jpeg',
  png: 'png',
  png8: 'png',
  png32: 'png',
  webp: 'webp',
  avif: 'avif',
  jxl: 'jxl',
  gif: 'gif',
  mp4: 'mp4',
  blurhash: 'blurhash',
  json: 'json',
};
const KEPT = ['jpeg', 'png', 'gif', 'webp', 'avif'];
const WITH_QUALITY = ['jpeg', 'webp', 'avif', 'jxl'];

/** AVIF looks at this share of a quality about as the others do at all of it. */
const AVIF_SHARE = 3 / 4;

/** `s` comes last, and signs all before it as it was sent. */
function checkSignature({ path, query }: Target, token: string): void {
  const [, signed = '', signature = ''] = /^(?:(.*)&)?s=([^&]*)$/s.exec(query) ?? [];
  const right = createHash('md5')
    .update(`${token}${path}${signed && `?${signed}`}`)
    .digest('hex');
  if (!isSameSignature(signature, right))
    throw badSignature('The parameter s is missing or wrong, or not the last.');
}

function referenceTo(location: string): Reference {
  const whole = withSlashesBack(location);
  return isWebUrl(whole) ? { url: whole } : { path: whole.replace(/^\//, '') };
}

function resolve(plan: Plan, original: OriginalFacts, accepted: readonly string[]): Outcome {
  const values = new Values(plan);
  const fm = values.choice('fm', Object.keys(FORMATS) as (keyof typeof FORMATS)[]);
  if (fm === 'json') {
    const { width, height } = uprightSize(original);
    return {
      json: {
        'Content-Type': `image/${original.format}`,
        PixelWidth: width,
        PixelHeight: height,
        Orientation: original.orientation,
        HasAlpha: original.alpha,
      },
    };
  }
  const compress = listOf(plan.auto).includes('compress');
  const frame = values.number('frame', 1, 1e6) ?? values.number('page', 1, 1e6);
  const animated = original.animated && frame === undefined;
  const plain = animated ? 'gif' : original.alpha || plan.mask ? 'png' : 'jpeg';
  const own = KEPT.includes(original.format) && (!compress || animated) ? original.format : plain;
  const format = accepted.find((name) => !animated || name === 'webp') ?? (fm ? FORMATS[fm] : own);
  const quality = values.number('q', 1, 100) ?? (compress ? 45 : 75);
  return {
    query: {
      format,
      q: WITH_QUALITY.includes(format)
        ? Math.round(format === 'avif' ? Math.max(quality * AVIF_SHARE, 1) : quality)
        : undefined,
      progressive: format === 'jpeg' ? (values.flag('jpg-progressive') ?? true) : undefined,
      lossless: values.flag('lossless'),
      subsampling: values.choice('chromasub', ['420', '422', '444']),
      colors: Math.round(values.number('colorquant', 2, 256) ?? (fm === 'png8' ? 256 : 0)) || undefined,
      dpi: values.number('dpi', 1, 100_000),
      frame: frame && Math.round(frame) - 1,
      orient: !values.number('orient', 0, 270),
    },
    moves: [
      ...leadingMoves(values),
      (canvas) => shapingMoves(values, canvas),
      ...toneMoves(values),
      (canvas) => overlayMoves(values, canvas, dprOf(values)),
    ],
  };
}

export const imgix: Dialect<Plan> = {
  coverage: () => PARAMETERS.coverage,
  resolve,
  open(variables) {
    const token = variables.text('IMGIX_TOKEN');
    const defaults = pairsOf(variables.text('IMGIX_DEFAULT_PARAMS') ?? '');
    return {
      signing: token === undefined ? 'none' : 'required',
      translate(target, _headers, unchecked) {
        if (token !== undefined && !unchecked) checkSignature(target, token);
        const { dl, expires, 'mark-base': base = '', ...plan } = readPlan([...defaults, ...target.pairs]);
        return {
          original: referenceTo(percentDecoded(target.path.slice(1))),
          inputs: plan.mark === undefined ? undefined : { mark: referenceTo(base + plan.mark) },
          plan,
          negotiates: listOf(plan.auto).includes('format') ? ['avif', 'webp'] : [],
          manner: {
            cacheControl: 'public, max-age=31536000',
            expires: new Values({ expires }).number('expires', 0, Number.MAX_SAFE_INTEGER),
            disposition: dl === undefined ? undefined : { type: 'attachment', name: dl },
          },
        };
      },
      refuse: ({ status, reason }) => ({ status: reason === 'expired' ? 404 : status }),
    };
  },
};
