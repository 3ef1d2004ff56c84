import type { FastifyReply } from 'fastify';
import type { Recipe } from '../../engine/recipe.js';
import type { ByteSource } from '../../image/byte-reader.js';
import type { Cancellation } from '../../image/cancellation.js';
import { ScanlineError } from '../../image/errors.js';
import type { JobRequest } from '../../workers/pool-job.js';
import { dispositionOf } from '../shared/download-name.js';
import { controllerFor } from '../shared/replies.js';
import { deliver, type Delivery } from './deliver.js';
import { isMultipart, partsOf, spoolParts, type Field, type Part } from './multipart.js';
import { runJob } from '../shared/plugin-jobs.js';
import type { Service } from '../shared/service.js';
import { Spool } from '../shared/spool.js';
import type { OpenUpload, OpenUploads } from './open-uploads.js';
import { checkSize, Upload, type UploadLimits } from './upload.js';

/** A form this short has come whole in a moment. */
const SHORT_BYTES = 32 << 20;

export type Parts = Awaited<ReturnType<typeof spoolParts>>;

const noImagePart = (): ScanlineError =>
  new ScanlineError(
    'invalid_request',
    'The multipart body has no file part for the image. Add one: curl -F file=@photo.jpg.',
  );

/** One request with a body, from its first byte to the end of its response. */
export class UploadRequest implements OpenUpload {
  /** The text fields of a form, as far as it has been read. */
  readonly fields: Field[] = [];
  readonly isShort: boolean;

  readonly controller: Cancellation;
  private readonly upload: Upload;
  private spooled?: Promise<Parts>;

  constructor(
    private readonly service: Service,
    openUploads: OpenUploads,
    private readonly reply: FastifyReply,
    private readonly contentType: string,
    limitKey: UploadLimits['limitKey'],
  ) {
    const { settings } = service;
    service.pool.checkRoom();
    const { headers, raw } = reply.request;
    const limits = {
      maxBytes: settings[limitKey],
      limitKey,
      idleMs: settings.idleMs,
      minUploadRate: settings.minUploadRate,
    };
    const length = Number(headers['content-length'] ?? Infinity);
    const refusal = length < Infinity && checkSize(length, limits);
    if (refusal) throw refusal;
    openUploads.add(this, openUploads.makeRoom(length));
    this.isShort = length <= SHORT_BYTES;
    this.controller = controllerFor(reply);
    this.controller.addEventListener('abort', () => openUploads.remove(this));
    this.upload = new Upload(raw, reply.raw, limits, this.controller);
  }

  get behindMs(): number {
    return this.upload.pace.behindMs;
  }

  /**
   * The image, and the parts beside it. With no other input `named`, the image streams. Otherwise all
   * parts are spooled first, since the one that is needed first may come last.
   */
  async inputs(named: readonly string[] = []): Promise<{ input: ByteSource; parts?: Parts }> {
    if (!isMultipart(this.contentType)) return { input: this.upload };
    if (named.length > 0 || this.spooled) {
      const parts = await this.parts(named);
      const open = [...parts].find(([name]) => !named.includes(name))?.[1];
      if (!open) throw noImagePart();
      return { input: open(), parts };
    }
    const first = await this.arrivingParts([]).next();
    if (first.done) throw noImagePart();
    return { input: first.value.data };
  }

  async parts(named: readonly string[]): Promise<Parts> {
    if (isMultipart(this.contentType))
      return (this.spooled ??= spoolParts(this.arrivingParts(named), this.spool()));
    throw new ScanlineError(
      'invalid_request',
      'This route takes its images as multipart/form-data: curl -F a=@a.png -F b=@b.png.',
    );
  }

  /** Runs the job and sends its output. */
  async answer(
    job: Omit<JobRequest, 'signal'>,
    start: Delivery['start'],
    { download, recipe }: { download?: string; recipe?: Recipe } = {},
  ): Promise<FastifyReply> {
    const { service, reply, upload, controller } = this;
    const { idleMs, discardMs } = service.settings;
    const begun = performance.now();
    const result = await runJob(service, { signal: this.controller, ...job }, recipe);
    const onStart = (): void => {
      service.metrics.time(reply, {
        queue: result.queuedMs,
        transform: performance.now() - begun - result.queuedMs,
      });
      if (download !== undefined)
        reply.header(
          'content-disposition',
          dispositionOf({ type: 'attachment', name: download }, result.extension, service.catalog.formats),
        );
    };
    return deliver(reply, result, {
      spool: this.spool(),
      upload,
      start,
      controller,
      idleMs,
      discardMs,
      onStart,
    });
  }

  /** Stops the job and lets go of the upload, so that the error can be sent. */
  abort(error: unknown): void {
    this.controller.abort(this.upload.stripped.explain(error));
  }

  private arrivingParts(named: readonly string[]): AsyncGenerator<Part> {
    return partsOf(this.upload, this.contentType, named, this.service.settings.maxParts, this.fields);
  }

  private spool(): Spool {
    this.controller.throwIfAborted();
    const spool = new Spool(this.service.spoolBudget);
    this.controller.addEventListener('abort', () => spool.close());
    return spool;
  }
}
