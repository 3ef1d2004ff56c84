import { destination, type DestinationStream } from 'pino';

const GATHER_MS = 50;

/** Standard output, written some lines at a time. A write for each would be a tenth of the main thread's work. */
export function logStream(): DestinationStream & { stopGathering(): void } {
  const output = destination({ sync: false });
  let lines = '';
  let gathers = true;
  const flush = (): void => {
    if (lines) output.write(lines);
    lines = '';
  };
  // Before pino's own listener, which empties its buffer.
  process.prependListener('exit', flush);
  return {
    write(line) {
      if (gathers && !lines) setTimeout(flush, GATHER_MS).unref();
      lines += line;
      if (!gathers) flush();
    },
    /** For when the process may be killed at any moment. */
    stopGathering() {
      gathers = false;
      flush();
    },
  };
}
