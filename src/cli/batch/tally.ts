import { ExitCode, reportLine, reportWarnings, showProgress } from '../command.js';
import type { Outcome } from './convert.js';

const BAR_WIDTH = 24;
const UNITS = ['B', 'kB', 'MB', 'GB', 'TB'];
const OTHERS = { current: 'up to date', 'no-image': 'not an image', failed: 'failed' } as const;

function sizeText(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), UNITS.length - 1);
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${UNITS[power]}`;
}

/** Reports a batch as it goes, and sums it up. */
export class Tally {
  code: number = ExitCode.ok;
  private readonly counts = { done: 0, current: 0, 'no-image': 0, failed: 0 };
  private readonly bytes = { before: 0, after: 0 };
  private seen = 0;

  constructor(private readonly total: number) {}

  add(outcome: Outcome): void {
    this.counts[outcome.kind]++;
    showProgress('');
    if (outcome.kind === 'failed') {
      reportLine(outcome.message, outcome.input);
      this.code = Math.max(this.code, outcome.code);
    } else if (outcome.kind === 'done') {
      reportWarnings(outcome.warnings, outcome.input);
      this.bytes.before += outcome.before;
      this.bytes.after += outcome.after;
    }
    const bar = '█'.repeat((BAR_WIDTH * ++this.seen) / this.total).padEnd(BAR_WIDTH, '░');
    showProgress(`${bar} ${this.seen}/${this.total} ${outcome.input}`);
  }

  get summary(): string {
    const { counts } = this;
    const { before, after } = this.bytes;
    const change = `${sizeText(Math.abs(before - after))} ${after > before ? 'more' : 'saved'}`;
    const share = Math.round((100 * Math.abs(before - after)) / before);
    const sizes = counts.done > 0 ? `: ${sizeText(before)} to ${sizeText(after)}, ${change} (${share}%)` : '';
    const others = (Object.keys(OTHERS) as (keyof typeof OTHERS)[])
      .filter((kind) => counts[kind] > 0)
      .map((kind) => `; ${counts[kind]} ${OTHERS[kind]}`);
    return `${counts.done} file${counts.done === 1 ? '' : 's'} written${sizes}${others.join('')}.`;
  }
}
