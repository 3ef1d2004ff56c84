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
  grant(): void;
}

const full = (): ScanlineError =>
  new ScanlineError(
    'overloaded',
    'Too many originals are being downloaded (SCANLINE_MAX_MEMORY). Try again shortly.',
  );

/** Bounds the memory that downloads hold on the main thread. Those that do not fit wait their turn. */
export class DownloadQueue {
  private readonly waiting = new Set<Claim>();
  private readonly bySource = new Map<string, number>();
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
      const claim: Claim = { source, bytes, grant };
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
    for (const { source, bytes, grant } of this.waiting) {
      const held = this.bySource.get(source) ?? 0;
      const fits = this.usedBytes + bytes <= maxBytes && held + bytes <= SOURCE_SHARE * maxBytes;
      if (fits && !blocked.has(source)) grant();
      else blocked.add(source);
    }
  }

  private hold({ source, bytes }: Claim): () => void {
    let isHeld = true;
    this.change(source, bytes);
    return () => {
      if (!isHeld) return;
      isHeld = false;
      this.change(source, -bytes);
      this.grantWaiting();
    };
  }

  private change(source: string, bytes: number): void {
    this.usedBytes += bytes;
    this.bySource.set(source, (this.bySource.get(source) ?? 0) + bytes);
    this.onChange(bytes);
  }
}
