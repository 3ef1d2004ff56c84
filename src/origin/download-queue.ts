import { ScanlineError } from '../image/errors.js';

/** No one source may take all of the room, so a slow one leaves some for the others. */
const SOURCE_SHARE = 3 / 4;

export interface QueueLimits {
  readonly maxBytes: number;
  /** For each source. */
  readonly maxWaiting: number;
  readonly maxWaitMs: number;
}

interface Claim {
  readonly source: string;
  readonly bytes: number;
  /** Tells the claims of one request from those of others. */
  readonly request: AbortSignal;
  readonly grant: () => void;
}

const full = (): ScanlineError =>
  new ScanlineError(
    'overloaded',
    'Too many originals are being downloaded (SCANLINE_MAX_MEMORY). Try again shortly.',
  );

function addTo<Key>(totals: Map<Key, number>, key: Key, bytes: number): void {
  const total = (totals.get(key) ?? 0) + bytes;
  if (total > 0) totals.set(key, total);
  else totals.delete(key);
}

/**
 * Bounds the memory that downloads hold on the main thread. Those that do not fit wait their turn. Requests that
 * hold some and need more could wait for each other for ever, so one at a time may take as much again beyond the limit.
 */
export class DownloadQueue {
  private readonly waiting = new Set<Claim>();
  private readonly bySource = new Map<string, number>();
  private readonly byRequest = new Map<AbortSignal, number>();
  private overdrawing?: AbortSignal;
  private usedBytes = 0;

  /** `onChange` is told of each rise or fall in the bytes that are held. */
  constructor(
    private readonly limits: QueueLimits,
    private readonly onChange: (bytes: number) => void,
  ) {}

  /** Waits for room, and gives the function that frees it. Calling that again does nothing. */
  acquire(source: string, bytes: number, signal: AbortSignal): Promise<() => void> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      let timer: NodeJS.Timeout | undefined = undefined;
      const leave = (): void => {
        this.waiting.delete(claim);
        clearTimeout(timer);
        signal.removeEventListener('abort', giveUp);
      };
      const giveUp = (): void => {
        leave();
        reject(signal.aborted ? (signal.reason as Error) : full());
        this.grantWaiting();
      };
      const grant = (): void => {
        leave();
        resolve(this.hold(claim));
      };
      const claim: Claim = { source, bytes, request: signal, grant };
      this.waiting.add(claim);
      this.grantWaiting();
      if (!this.waiting.has(claim)) return;
      if ([...this.waiting].filter((other) => other.source === source).length > this.limits.maxWaiting)
        return giveUp();
      timer = setTimeout(giveUp, this.limits.maxWaitMs);
      signal.addEventListener('abort', giveUp);
    });
  }

  /** Each source's claims are granted in the order in which they came. */
  private grantWaiting(): void {
    const { maxBytes } = this.limits;
    const blocked = new Set<string>();
    for (const claim of this.waiting) {
      const { source, bytes, grant } = claim;
      const held = this.bySource.get(source) ?? 0;
      const fits = this.usedBytes + bytes <= maxBytes && held + bytes <= SOURCE_SHARE * maxBytes;
      if ((fits && !blocked.has(source)) || this.tryOverdraft(claim)) grant();
      else blocked.add(source);
    }
  }

  private tryOverdraft({ bytes, request }: Claim): boolean {
    const isFree = (this.overdrawing ?? request) === request;
    if (!isFree || !this.byRequest.has(request) || this.usedBytes + bytes > 2 * this.limits.maxBytes)
      return false;
    this.overdrawing = request;
    return true;
  }

  private hold(claim: Claim): () => void {
    let isHeld = true;
    this.change(claim, claim.bytes);
    return () => {
      if (!isHeld) return;
      isHeld = false;
      this.change(claim, -claim.bytes);
      if (this.overdrawing && !this.byRequest.has(this.overdrawing)) this.overdrawing = undefined;
      this.grantWaiting();
    };
  }

  private change({ source, request }: Claim, bytes: number): void {
    this.usedBytes += bytes;
    addTo(this.bySource, source, bytes);
    addTo(this.byRequest, request, bytes);
    this.onChange(bytes);
  }
}
