import { damaged } from './errors.js';
import { MAX_PPS_ID, openPps, readPps, type Pps } from './pps.js';
import { MAX_SPS_ID, openSps, readSps, type Sps } from './sps.js';
import { PICTURE_PARAMETER_SET, readConfig, SEQUENCE_PARAMETER_SET, typeOf } from './units.js';

/** What follows this many bytes of a set can only be extensions that are not read. */
export const MAX_SET_BYTES = 8192;
export const MAX_SETS = MAX_SPS_ID + MAX_PPS_ID + 2;

export const isParameterSet = (type: number | undefined): boolean =>
  type === SEQUENCE_PARAMETER_SET || type === PICTURE_PARAMETER_SET;

const same = (a: Uint8Array, b: Uint8Array): boolean => Buffer.compare(a, b) === 0;

/**
 * The parameter sets of one picture after another. A set is parsed only once a slice names it, since others may be for
 * layers that cannot be read, and not again while the pictures name the same bytes.
 */
export class ParameterSets {
  private readonly sequences = new Map<number, Uint8Array>();
  private readonly pictures = new Map<number, Uint8Array>();
  private active?: { readonly spsUnit: Uint8Array; readonly ppsUnit: Uint8Array; readonly pps: Pps };

  /** Starts over with the sets in an hvcC record. Gives the size of the length before each unit of the data. */
  configure(config: Uint8Array): number {
    this.sequences.clear();
    this.pictures.clear();
    return readConfig(config, (unit) => this.add(unit));
  }

  /** Takes any unit, and keeps it if it is a set. */
  add(whole: Uint8Array): void {
    const unit = whole.subarray(0, MAX_SET_BYTES);
    const type = typeOf(unit);
    if (type === SEQUENCE_PARAMETER_SET) this.sequences.set(openSps(unit).id, unit);
    if (type === PICTURE_PARAMETER_SET) this.pictures.set(openPps(unit).id, unit);
  }

  activate(id: number): Pps {
    const ppsUnit = this.pictures.get(id);
    if (!ppsUnit) throw damaged('it has no picture parameter set');
    const spsUnit = this.sequenceUnit(openPps(ppsUnit).spsId);
    if (!this.active || !same(this.active.spsUnit, spsUnit) || !same(this.active.ppsUnit, ppsUnit))
      this.active = { spsUnit, ppsUnit, pps: readPps(ppsUnit, readSps(spsUnit)) };
    return this.active.pps;
  }

  /** The best guess while no slice has been seen. */
  firstSequence(): Sps {
    const [id] = this.sequences.keys();
    return readSps(this.sequenceUnit(id));
  }

  private sequenceUnit(id: number): Uint8Array {
    const unit = this.sequences.get(id);
    if (!unit) throw damaged('it has no sequence parameter set');
    return unit;
  }
}
