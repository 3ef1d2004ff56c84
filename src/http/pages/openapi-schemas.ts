import type { ImageInfo } from '../../engine/info.js';
import { ERROR_CODES, ScanlineError, type ErrorCode } from '../../image/errors.js';
import { TEXT_FIELDS } from '../../image/header.js';
import { problemBody, STATUS_OF } from '../shared/problems.js';
import { WARNINGS } from './wording.js';

const MEANINGS: Readonly<Record<ErrorCode, string>> = {
  invalid_query: 'A parameter or argument is unknown, repeated or out of range.',
  invalid_request: 'The body is empty or malformed, or a part is missing.',
  unauthorized: 'The API key is missing or wrong.',
  forbidden: 'The signature is wrong or has expired, or only presets are allowed.',
  not_found: 'There is no such route, source or file.',
  method_not_allowed: 'The route does not take this method. Allow lists those that it does.',
  upload_timeout: 'The request stalled, or came too slowly.',
  precondition_failed: 'If-Match or If-Unmodified-Since does not hold.',
  range_not_satisfiable: 'The range lies outside the result.',
  headers_too_large: 'The URL and the headers are too long.',
  too_large: 'A limit was passed. The detail names it, its value and its setting.',
  unsupported_format: 'The input is not an image that can be read. The detail says what it looks like.',
  corrupt_image: 'The image is damaged or truncated.',
  cannot_apply: 'The query does not suit this image.',
  internal: 'A bug in the service or a plugin.',
  not_installed: 'An optional dependency is missing.',
  source_failed: 'The source did not deliver the original.',
  overloaded: 'There is no room for the job now. Try again after Retry-After.',
  deadline: 'The job took too long.',
};

const field = (type: string, description: string, more: object = {}): object => ({
  type,
  description,
  ...more,
});

const INFO_FIELDS: Readonly<Record<keyof ImageInfo, object>> = {
  format: field('string', 'The format, by its content.', { example: 'jpeg' }),
  mime: field('string', 'Its media type.', { example: 'image/jpeg' }),
  width: field('integer', 'As displayed, after orientation.', { example: 1200 }),
  height: field('integer', 'As displayed, after orientation.', { example: 800 }),
  orientation: field('integer', 'The EXIF orientation, 1 to 8.'),
  channels: field('integer', 'With alpha, and after any palette is expanded.'),
  bitDepth: field('integer', 'Of a stored sample or palette index.'),
  alpha: field('boolean', 'Whether it can have transparency.'),
  colorSpace: field('string', 'The kind of its channels.', { enum: ['srgb', 'gray', 'cmyk', 'lab'] }),
  progressive: field('boolean', 'Progressive or interlaced.'),
  animated: field('boolean', 'Whether it is an animation.'),
  icc: field('boolean', 'Whether it has a colour profile.'),
  density: field('number', 'Pixels to an inch, if the file says.'),
  metadata: field('object', 'Its text fields.', {
    properties: Object.fromEntries(TEXT_FIELDS.map((name) => [name, { type: 'string' }])),
  }),
  bytesRead: field('integer', 'How far the parser had to read.'),
  partial: field(
    'boolean',
    'Present if the input ended or stalled within its header, after its size, or if metadata was over the limit.',
  ),
  bytes: field('integer', 'With `detail=full`: the size of the file.'),
  frames: field('integer', 'With `detail=full`, and always for PDF: frames or pages.'),
  loop: field('integer', 'With `detail=full`: plays in all; 0 is for ever.'),
  delays: field('array', "With `detail=full`: each frame's milliseconds.", { items: { type: 'number' } }),
  exif: field('object', 'With `detail=full`: EXIF tags, by directory.', { additionalProperties: true }),
  colors: field('object', 'With `detail=content`: colours as `#rrggbb`.', {
    properties: {
      average: field('string', 'The mean, weighed by alpha.'),
      dominant: field('string', 'The one that covers the most.'),
      palette: field('array', 'Up to six, from the dominant one down.', { items: { type: 'string' } }),
    },
  }),
  faces: field('array', 'With `detail=content`: boxes in pixels of the upright picture, the surest first.', {
    items: {
      type: 'object',
      properties: Object.fromEntries(
        ['x', 'y', 'width', 'height', 'score'].map((name) => [name, { type: 'number' }]),
      ),
    },
  }),
  blurhash: field('string', 'With `detail=content`: a BlurHash.'),
  thumbhash: field('string', 'With `detail=content`: a ThumbHash, in base64.'),
};

export const INFO_SCHEMA = field('object', 'Facts about an image.', {
  required: ['format', 'mime', 'width', 'height'],
  properties: INFO_FIELDS,
});

export const PROBLEM_SCHEMA = field('object', 'An error, as RFC 9457 has it.', {
  required: ['title', 'status', 'code', 'detail'],
  properties: {
    title: field('string', "The status's name."),
    status: field('integer', 'The HTTP status.'),
    code: field('string', 'A stable name for the error.', { enum: ERROR_CODES }),
    detail: field('string', 'The cause and the remedy.'),
    requestId: field('string', 'As in the X-Request-Id header and the log.'),
  },
});

const header = (description: string): object => ({ description, schema: { type: 'string' } });

export const RESULT_HEADERS = {
  'Scanline-Warning': header(
    [
      'What to know about a result that is otherwise good, with commas between the words:',
      ...Object.entries(WARNINGS).map(([word, meaning]) => `- \`${word}\`: ${meaning}`),
    ].join('\n'),
  ),
  'Server-Timing': header('The milliseconds that the job took, by stage.'),
  'X-Request-Id': header("The request's own, if it has a plain one. It is also in the log."),
};

export const CACHING_HEADERS = {
  ETag: header('A strong validator, for `If-None-Match`.'),
  'Cache-Control': header('From `SCANLINE_CACHE_CONTROL`, unless the source or `expires` allows less.'),
  'Cache-Status': header('Whether the result came from the cache, as RFC 9211 has it.'),
  'Scanline-Fallback': header('`true` if the image of `SCANLINE_FALLBACK` stands in for the original.'),
};

/** A response for each status, with an example of each of its codes. */
export function problemResponses(): Record<string, object> {
  const responses = [...new Set(Object.values(STATUS_OF))].map((status) => {
    const codes = ERROR_CODES.filter((code) => STATUS_OF[code] === status);
    const examples = codes.map(
      (code) =>
        [
          code,
          { value: JSON.parse(problemBody(new ScanlineError(code, MEANINGS[code])).toString()) as unknown },
        ] as const,
    );
    const content = {
      'application/problem+json': {
        schema: { $ref: '#/components/schemas/Problem' },
        examples: Object.fromEntries(examples),
      },
    };
    return [
      `Problem${status}`,
      { description: codes.map((code) => `\`${code}\`: ${MEANINGS[code]}`).join('\n'), content },
    ] as const;
  });
  return Object.fromEntries(responses);
}
