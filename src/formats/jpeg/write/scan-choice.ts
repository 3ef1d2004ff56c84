import type { EntropyCoder, Spectrum } from './entropy.js';
import type { Component } from './frame.js';
import { blockRowBytes, blocksIn } from './quantiser.js';

/** The places of the zigzag order after which a component's first scans may be split. */
const SPLITS = [2, 9];
const MAX_SHIFT = 3;
/** About how many blocks of a component are looked at, and how far apart their rows are at least. */
const SAMPLE_BLOCKS = 2048;
const MIN_ROW_SPACING = 8;
/** A scan's header and the fixed part of its Huffman table. */
const SCAN_BYTES = 31;

export interface AcScan {
  readonly component: Component;
  readonly spectrum: Spectrum;
}

interface Script {
  readonly spectra: readonly Spectrum[];
  readonly bytes: number;
}

const NO_SCANS: Script = { spectra: [], bytes: 0 };

const joined = (a: Script, b: Script): Script => ({
  spectra: [...a.spectra, ...b.spectra],
  bytes: a.bytes + b.bytes,
});

/** Estimates a scan's size from some of the component's rows. */
function sampled(component: Component, blocks: number, coder: EntropyCoder, spectrum: Spectrum): Script {
  const { plane } = component;
  const rows = blocksIn(plane.height);
  const wanted = Math.ceil(Math.min(rows / MIN_ROW_SPACING, SAMPLE_BLOCKS / blocksIn(plane.width)));
  coder.resetCounts();
  for (let index = 0; index < wanted; index++) {
    const row = Math.floor(((index + 0.5) * rows) / wanted);
    coder.addBlockRow(component, blocks + row * blockRowBytes(plane), spectrum, index === wanted - 1);
    coder.discard();
  }
  const { bits, symbols } = coder.estimate(component);
  // A sample fits its own table too well, by about 0.7 bits for each symbol.
  return { spectra: [spectrum], bytes: (((bits + symbols) / 8) * rows) / wanted + symbols + SCAN_BYTES };
}

/** Holds back low bits, and then splits the spectrum, for as long as each makes the component smaller. */
function scriptFor(scan: (spectrum: Spectrum) => Script): Script {
  let rest = scan({ first: 1, last: 63 });
  let refinements = NO_SCANS;
  for (let shift = 1; shift <= MAX_SHIFT; shift++) {
    const coarser = scan({ first: 1, last: 63, shift });
    const refinement = scan({ first: 1, last: 63, shift: shift - 1, refines: true });
    if (coarser.bytes + refinement.bytes >= rest.bytes) break;
    [rest, refinements] = [coarser, joined(refinement, refinements)];
  }
  let done = NO_SCANS;
  for (const last of SPLITS) {
    const [spectrum] = rest.spectra;
    const [low, high] = [scan({ ...spectrum, last }), scan({ ...spectrum, first: last + 1 })];
    if (low.bytes + high.bytes < rest.bytes) [done, rest] = [joined(done, low), high];
  }
  return [done, rest, refinements].reduce(joined);
}

/**
 * The scans that follow the DC terms. `blocks` has the address of each component's quantised blocks.
 * The components take turns, and refinements come last, so a part of the file shows as much as it can.
 */
export function chooseScans(
  components: readonly Component[],
  blocks: readonly number[],
  coder: EntropyCoder,
): AcScan[] {
  return components
    .flatMap((component, index) =>
      scriptFor((spectrum) => sampled(component, blocks[index], coder, spectrum)).spectra.map((spectrum) => ({
        component,
        spectrum,
      })),
    )
    .sort((a, b) => turnOf(a.spectrum) - turnOf(b.spectrum));
}

const turnOf = ({ first, shift = 0, refines }: Spectrum): number =>
  refines ? 64 + MAX_SHIFT - shift : first;
