import { ScanlineError } from '../image/errors.js';
import type { Gauges } from './gauges.js';

const KIB = 1024;

/** One request's or job's share of the temporary disk, which all threads have between them. */
export class DiskGrant {
  private bytes = 0;

  constructor(
    private readonly gauges: Gauges,
    private readonly slot: number,
    private readonly maxBytes: number,
  ) {}

  grow(bytes: number): void {
    const { maxBytes } = this;
    if (this.bytes + bytes > maxBytes) {
      throw new ScanlineError(
        'too_large',
        `The request needs more temporary disk than the limit of ${maxBytes} bytes (SCANLINE_MAX_SPOOL_BYTES).`,
      );
    }
    // Adding first and checking afterwards is safe against another thread doing the same.
    this.change(bytes);
    if (this.gauges.total('diskKibibytes') <= Math.ceil(maxBytes / KIB)) return;
    this.change(-bytes);
    throw new ScanlineError(
      'overloaded',
      'Other requests are using the temporary disk (SCANLINE_MAX_SPOOL_BYTES). Try again shortly.',
    );
  }

  release(): void {
    this.change(-this.bytes);
  }

  private change(bytes: number): void {
    const before = Math.ceil(this.bytes / KIB);
    this.bytes += bytes;
    this.gauges.add(this.slot, 'diskKibibytes', Math.ceil(this.bytes / KIB) - before);
  }
}
