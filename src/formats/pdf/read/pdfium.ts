import { corrupt, unsupported } from '../../../image/errors.js';
import type { Job } from '../../../image/job.js';
import type { DrawnPage, DrawRequest, Failure, PageFacts, PageRequest } from './calls.js';

const LIBRARY = new URL('library.js', import.meta.url).href;

/** Enough for PDFium and a page of text and small pictures. */
const FIRST_HEAP_BYTES = 40 << 20;

const ERRORS: Record<Failure['failure'], () => Error> = {
  password: () => unsupported('The PDF is protected by a password. Send a copy without one.'),
  encryption: () =>
    unsupported('The PDF is encrypted in a way that cannot be read. Send a copy without encryption.'),
  damaged: () => corrupt('The PDF cannot be read: it is truncated or damaged.'),
};

/** The job's side of the calls for one file. */
export class Pdfium {
  constructor(
    private readonly file: Uint8Array,
    private readonly job: Job,
  ) {}

  inspect(page: number): Promise<PageFacts> {
    return this.call('inspect', { page }, 0);
  }

  /** The caller accounts for the result. */
  draw(request: Omit<DrawRequest, 'file'>): Promise<DrawnPage> {
    return this.call('draw', request, 4 * request.bitmap.width * request.bitmap.height);
  }

  private async call<Result extends object>(
    name: string,
    request: Pick<PageRequest, 'page'>,
    bitmapBytes: number,
  ): Promise<Result> {
    const { file, job } = this;
    const input: PageRequest = { ...request, file };
    const memory = FIRST_HEAP_BYTES + file.length + bitmapBytes;
    const result = await job.isolate<Result | Failure>({
      module: LIBRARY,
      name,
      input,
      memory,
      purpose: 'a page of the PDF',
    });
    if ('failure' in result) throw ERRORS[result.failure]();
    return result;
  }
}
