import { corrupt, ScanlineError, unsupported } from '../../../image/errors.js';
import type { Job } from '../../../image/job.js';
import type { DrawnPage, DrawRequest, Failure, PageFacts, PageRequest } from './calls.js';

const LIBRARY = new URL('library.js', import.meta.url).href;

/** Enough for PDFium and a page of text and small pictures. */
const FIRST_HEAP_BYTES = 48 << 20;
const MAX_HEAP_BYTES = 2 ** 31;
const GROWTH = 2;

const ERRORS: Record<Exclude<Failure['failure'], 'memory'>, () => Error> = {
  password: () => unsupported('The PDF is protected by a password. Send a copy without one.'),
  encryption: () =>
    unsupported('The PDF is encrypted in a way that cannot be read. Send a copy without encryption.'),
  damaged: () => corrupt('The PDF cannot be read: it is truncated or damaged.'),
};

/**
 * The job's side of the calls for one file. What a page needs shows only as it is drawn, so PDFium gets a heap
 * that has been paid for, and a larger one each time that it runs out.
 */
export class Pdfium {
  private heapBytes = 0;

  constructor(
    private readonly file: Uint8Array,
    private readonly job: Job,
  ) {}

  inspect(page: number): Promise<PageFacts> {
    return this.call('inspect', { page }, 0);
  }

  /** The caller accounts for the result. */
  draw(request: Omit<DrawRequest, 'file' | 'maxHeapBytes'>): Promise<DrawnPage> {
    return this.call('draw', request, 4 * request.bitmap.width * request.bitmap.height);
  }

  private async call<Result extends object>(
    name: string,
    request: Pick<PageRequest, 'page'>,
    bitmapBytes: number,
  ): Promise<Result> {
    const { file, job } = this;
    for (let wanted = FIRST_HEAP_BYTES + file.length + bitmapBytes; ; wanted = GROWTH * this.heapBytes) {
      if (wanted > this.heapBytes) await job.reserve(wanted - this.heapBytes, 'a page of the PDF');
      if (wanted > MAX_HEAP_BYTES)
        throw new ScanlineError('too_large', 'A page of the PDF needs more than 2 GiB of memory.');
      this.heapBytes = Math.max(this.heapBytes, wanted);
      const input: PageRequest = { ...request, file, maxHeapBytes: this.heapBytes };
      const result = await job.isolate<Result | Failure>({ module: LIBRARY, name, input });
      if (!('failure' in result)) return result;
      if (result.failure !== 'memory') throw ERRORS[result.failure]();
    }
  }
}
