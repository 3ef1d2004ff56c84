/** Stable names for what went wrong. The HTTP layer gives each its status. */
export const ERROR_CODES = [
  'invalid_query',
  'invalid_request',
  'unauthorized',
  'forbidden',
  'not_found',
  'method_not_allowed',
  'upload_timeout',
  'precondition_failed',
  'too_large',
  'unsupported_format',
  'range_not_satisfiable',
  'corrupt_image',
  'cannot_apply',
  'headers_too_large',
  'not_installed',
  'source_failed',
  'overloaded',
  'deadline',
  'internal',
] as const;

export type ErrorCode = (typeof ERROR_CODES)[number];

/** A failure whose message is fit to show to the caller: it names the cause and, if there is one, the remedy. */
export class ScanlineError extends Error {
  override readonly name = 'ScanlineError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** The input ended before its format allows. A lenient decoder catches this and no other error. */
export class TruncatedError extends ScanlineError {
  constructor(length: number) {
    super('corrupt_image', `The image is truncated: it ends after ${length} bytes. Send the whole file.`);
  }
}

export const corrupt = (detail: string): ScanlineError => new ScanlineError('corrupt_image', detail);
export const unsupported = (detail: string): ScanlineError => new ScanlineError('unsupported_format', detail);
export const cannotApply = (detail: string): ScanlineError => new ScanlineError('cannot_apply', detail);
export const invalidQuery = (detail: string): ScanlineError => new ScanlineError('invalid_query', detail);
export const memoryInUse = (): ScanlineError =>
  new ScanlineError(
    'overloaded',
    'Other requests are using the memory that this one needs. Try again shortly.',
  );

/** Text from a user or a file, cut short and quoted for an error message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 77)}...` : text);
}
