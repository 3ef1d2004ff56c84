import { rowAddress } from '../../../../image/strip.js';
import type { Workspace } from '../../../../workspace/workspace.js';
import { COEFFICIENT_OFFSETS } from '../entropy.js';
import { BLOCK_BYTES, blocksIn, slotOf, transformScale } from '../quantiser.js';
import type { Sight } from './eye.js';
import { SENSITIVITY_BYTES, type HeldPlane } from './held-plane.js';

// The layout of a model, in floats: see kernels/jpeg/write/trellis.ts.
const SCALES = 0;
const FINE_PRICES = 64;
const COARSE_PRICES = 128;
const RUN_BITS = 192;
const OFFSETS = 256;
const SIZE_BITS = 272;
const STRESS = 274;
const ERROR_SUM = 276;
const ERROR_SQUARES = 277;
const SURVEYED = 278;
const USES = 280;
const USED_PRICES = 344;
const MODEL_FLOATS = 408;

/** A survey looks at about this many blocks that are not plain, and at no less than one in `MAX_SPACING`. */
const SURVEY_BLOCKS = 600;
const MAX_SPACING = 24;
/** Spreads the first block of each row evenly, and in no pattern that a picture has. */
const GOLDEN_RATIO = 0.618;

/** In the average of the blocks that use a coefficient, a typical photograph counts as this many. */
const TYPICAL_BLOCKS = 2;

/** What Huffman codes take, roughly: for a coefficient of 1, and for each doubling of its run, of itself and of a DC difference. */
const BITS = { one: 2.55, run: 1.8, size: 1.85, dcSize: 0.6 };
const BITS_BY_RUN = Array.from({ length: 64 }, (_, run) => BITS.one + BITS.run * Math.log2(1 + run));

/** See `STRESS` in the kernel. Coarse steps leave fewer bits of error in a block, so each counts for more. */
const stressAt = (bitWorth: number): number => 0.0025 * bitWorth ** 0.3;

/** A DC term of this much raises its block by one level. */
const DC_OF_LEVEL = 8;
const MAX_DC_STEP = 248;

/**
 * A whole number of levels, or else a half, a quarter or an eighth of one. With any other step, a decoder's
 * rounding would add an error to every smooth block.
 */
function dcStepNear(ideal: number): number {
  if (ideal < 2 * DC_OF_LEVEL) return 2 ** Math.max(Math.round(Math.log2(ideal)), 0);
  return Math.min(DC_OF_LEVEL * Math.round(ideal / DC_OF_LEVEL), MAX_DC_STEP);
}

/** The visible error in a plane's blocks, per 64 pixels of the subject. */
export interface Survey {
  readonly mean: number;
  readonly rootMeanSquare: number;
}

/** Chooses the steps of one component, and quantises its blocks by what their errors would show. */
export class PlaneQuantiser {
  /** Row by row. */
  readonly steps = new Uint8Array(64);

  private readonly address: number;
  private readonly model: Float32Array;
  /** For each coefficient, the sensitivity that its step is chosen for. */
  private readonly sensitivities: number[];
  private readonly surveyed: number;
  private bitWorth = 1;

  /** `masks` is from `storeZigzagMasks`. */
  constructor(
    private readonly workspace: Workspace,
    readonly held: HeldPlane,
    readonly sight: Sight,
    private readonly masks: number,
  ) {
    this.address = workspace.allocate(4 * MODEL_FLOATS);
    this.model = workspace.floats.subarray(this.address / 4, this.address / 4 + MODEL_FLOATS);
    this.sensitivities = sight.terms.map((term) => term.typicalSensitivity);
    this.surveyed = workspace.allocate(held.blockColumns * BLOCK_BYTES);
    workspace.bytes.set(COEFFICIENT_OFFSETS, this.address + 4 * OFFSETS);
    this.model.set(BITS_BY_RUN, RUN_BITS);
    this.model.set([BITS.size, BITS.dcSize], SIZE_BITS);
  }

  /** The pixels that a sample covers. */
  private get area(): number {
    return this.held.plane.stepX * this.held.plane.stepY;
  }

  /** Sets the steps and prices for when a bit is worth so much visible error. */
  tune(bitWorth: number): void {
    const { model } = this;
    this.bitWorth = bitWorth;
    this.sight.terms.forEach(({ fine, coarse, gain, stepPrice }, place) => {
      const weight = (fine + coarse) * this.sensitivities[place];
      const ideal = Math.sqrt((stepPrice * bitWorth) / weight);
      const step = place === 0 ? dcStepNear(ideal) : Math.min(Math.max(Math.round(ideal), 1), 255);
      const slot = slotOf(place);
      this.steps[place] = step;
      model[SCALES + slot] = (transformScale(place) * gain) / step;
      model[FINE_PRICES + slot] = (fine * step ** 2) / bitWorth;
      model[COARSE_PRICES + slot] = (coarse * step ** 2) / bitWorth;
    });
    model[STRESS] = stressAt(bitWorth) / this.area;
  }

  /**
   * Quantises a sample of the blocks that are not plain. The next `tune` moves each step halfway to what suits the
   * blocks that used it.
   */
  survey(subjectPixels: number): Survey {
    const { held, model, bitWorth } = this;
    const rows = blocksIn(held.rows);
    const wanted = Math.max(Math.ceil(held.detailedBlocks / SURVEY_BLOCKS), 1);
    const spacing = Math.min(wanted, MAX_SPACING, held.blockColumns);
    model.fill(0, ERROR_SUM);
    for (let row = 0; row < rows; row++) {
      const first = Math.floor(((row * GOLDEN_RATIO) % 1) * spacing);
      this.run(row, first, spacing, true, this.surveyed);
    }
    this.sight.terms.forEach(({ typicalSensitivity: typical }, place) => {
      const slot = slotOf(place);
      const sum = model[USED_PRICES + slot] / (model[FINE_PRICES + slot] + model[COARSE_PRICES + slot]);
      const mean = (sum + TYPICAL_BLOCKS * typical) / (model[USES + slot] + TYPICAL_BLOCKS);
      this.sensitivities[place] = Math.sqrt(typical * mean);
    });
    const scale = bitWorth / this.area;
    const share = held.detailedPixels / subjectPixels / Math.max(model[SURVEYED], 1);
    return {
      mean: scale * model[ERROR_SUM] * share,
      rootMeanSquare: scale * Math.sqrt(model[ERROR_SQUARES] * share),
    };
  }

  /** Writes the blocks of `rows` rows of the held plane from `top` on. */
  quantise(top: number, rows: number, to: number): void {
    for (let row = 0; row < blocksIn(rows); row++)
      this.run(top / 8 + row, 0, 1, false, to + row * this.held.blockColumns * BLOCK_BYTES);
  }

  private run(row: number, first: number, spacing: number, surveying: boolean, to: number): void {
    const { held } = this;
    const count = Math.ceil((held.blockColumns - first) / spacing);
    this.workspace.kernels.jpegQuantiseByLooks(
      rowAddress(held, 8 * row) + 8 * first,
      held.stride,
      count,
      spacing,
      held.sensitivitiesOf(row) + first * SENSITIVITY_BYTES,
      this.address,
      this.masks,
      surveying,
      to,
    );
  }
}
