import { ScanlineError, type ErrorCode } from '../../image/errors.js';

/** `curl -d @file` leaves out the file's NULs, line feeds and carriage returns. */
const LEFT_OUT = [0x00, 0x0a, 0x0d];

/** So many bytes of a chunk are looked at to tell binary data from text. */
const SAMPLE_BYTES = 256;

/** What the remains of an image can be refused with. Their header may state any size. */
const SYMPTOMS: readonly ErrorCode[] = ['corrupt_image', 'unsupported_format', 'too_large'];

const REMEDY =
  'The body has no zero byte and no line break. curl -d and --data remove those: use --data-binary @photo.jpg.';

const isNoText = (byte: number): boolean => byte > 0x7e || (byte < 0x20 && byte !== 0x09);

/** Tells whether a body is what `curl -d` leaves of an image. Any real image shows otherwise in its first chunk. */
export class StrippedBody {
  private isIntact = false;
  private isBinary = false;

  add(chunk: Uint8Array): void {
    if ((this.isIntact ||= LEFT_OUT.some((byte) => chunk.includes(byte)))) return;
    this.isBinary ||= chunk.subarray(0, SAMPLE_BYTES).some(isNoText);
  }

  /** The error, with the remedy if this is its likely cause. */
  explain(error: unknown): unknown {
    if (this.isIntact || !this.isBinary || !(error instanceof ScanlineError)) return error;
    if (!SYMPTOMS.includes(error.code) || error.message.includes('--data-binary')) return error;
    return new ScanlineError(error.code, `${error.message} ${REMEDY}`, { cause: error });
  }
}
