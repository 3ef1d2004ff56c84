// Decodes the pictures of a stream: the frames in each, what they leave to later ones, and which is given out
// (section 7.18).
import type { Job } from '../../../../image/job.js';
import { drain } from '../../../../image/strip.js';
import type { CodedPicture, DecodedPicture, DecodeRequest } from '../../../../isobmff/planes/codec.js';
import type { Workspace } from '../../../../workspace/workspace.js';
import { damaged } from './errors.js';
import { StorePool, type FrameStore, type StoredFrame } from './frame-store.js';
import { filtersOf, needsOf, type FrameContext, type FrameTask } from './frame-task.js';
import { decodeFrame } from './frame.js';
import type { Geometry } from './geometry.js';
import { primaryOf, readFrameHeader, type FrameHeader } from './headers/frame.js';
import { ALL_SLOTS, emptySlots, FrameType } from './headers/opening.js';
import { SLOTS } from './headers/references.js';
import { readSequenceHeader, type SequenceHeader } from './headers/sequence.js';
import { blockSizes, Memory, stripSet } from './memory.js';
import { storedPicture, streamedPicture } from './output.js';
import { firstSequenceOf, lastLayerOf, layersOf, sequenceInRecord } from './start.js';
import { startsFrame, UnitReader, UnitType, type Unit } from './units.js';

/**
 * These bound the work on frames that are not shown. For each of its layers a picture may have one frame that is,
 * and one that is shown later. It may also use what earlier ones have not, and a stream starts with enough to fill
 * the slots.
 */
const FRAMES_A_LAYER = 2;
const MAX_SPARE_FRAMES = 4 * SLOTS;

export class StreamDecoder {
  /** For tests: sees each frame before it is decoded. */
  onFrame?: (task: FrameTask) => void;

  private readonly memory: Memory;
  private readonly stores: StorePool;
  private sequence: SequenceHeader;
  private slots = emptySlots<StoredFrame>();
  private spareFrames = SLOTS;

  constructor(
    private readonly workspace: Workspace,
    private readonly job: Job,
    private readonly request: DecodeRequest,
    private readonly geometry: Geometry,
    plannedBytes: number,
  ) {
    this.memory = new Memory(workspace, job, plannedBytes);
    this.stores = new StorePool(geometry, this.memory);
    this.sequence = firstSequenceOf(request);
  }

  /** The frame that finishes a still or a tile is given out while it is decoded. All others are stored first. */
  async decode(picture: CodedPicture): Promise<DecodedPicture> {
    const { request } = this;
    const isAlone = request.kind !== 'frames';
    const units = new UnitReader(picture, this.job);
    let unit = await this.nextFrame(units, isAlone ? picture.config : undefined);
    const lastLayer = lastLayerOf(units.layers, request);
    this.spareFrames = Math.min(this.spareFrames + FRAMES_A_LAYER * (lastLayer + 1), MAX_SPARE_FRAMES);
    if (isAlone) this.slots = emptySlots();
    let shown: StoredFrame | undefined;
    for (; unit; unit = await this.nextFrame(units)) {
      const finishes = isAlone && unit.spatialId >= lastLayer;
      const header = await this.readHeader(units, unit);
      if (typeof header === 'number') {
        shown = this.showAgain(header);
        if (finishes) break;
      } else if (finishes && header.opening.isShown) {
        const task = await this.taskFor(
          header,
          request.reduction,
          header.hasBlockCopy ? await this.spareStore() : undefined,
        );
        return streamedPicture(task, decodeFrame(task, units, unit));
      } else {
        const store = await this.spareStore(header.opening.isShown ? undefined : shown);
        await drain(decodeFrame(await this.taskFor(header, 1, store), units, unit));
        this.refresh({ header, store }, header.opening.refreshed);
        if (header.opening.isShown) shown = { header, store };
      }
    }
    if (!shown) throw damaged('a picture has no frame to show');
    return storedPicture(await this.contextFor(shown.header, request.reduction), shown.store);
  }

  /** Goes on to the next frame that is wanted. If no sequence header comes before it, one in `config` counts. */
  private async nextFrame(units: UnitReader, config?: Uint8Array): Promise<Unit | undefined> {
    units.layers = layersOf(this.sequence, this.request);
    let hasSequence = false;
    for (let unit = await units.next(); unit; unit = await units.next()) {
      if (unit.type === UnitType.sequenceHeader) {
        this.useSequence(await units.readHeader(readSequenceHeader), units);
        hasSequence = true;
      } else if (startsFrame(unit) && unit.spatialId <= (this.request.layer ?? Infinity)) {
        if (config && !hasSequence) this.useSequence(sequenceInRecord(config) ?? this.sequence, units);
        return unit;
      }
    }
    return undefined;
  }

  private useSequence(sequence: SequenceHeader, units: UnitReader): void {
    if (!this.geometry.admits(sequence.facts))
      throw damaged('a picture differs from the first in its depth, its subsampling or its largest size');
    this.sequence = sequence;
    units.layers = layersOf(sequence, this.request);
  }

  private async readHeader(units: UnitReader, unit: Unit): Promise<FrameHeader | number> {
    const header = await units.readHeader((bits) => readFrameHeader(bits, this.sequence, unit, this.slots));
    if (typeof header !== 'number' && --this.spareFrames < 0) throw damaged('a picture has too many frames');
    return header;
  }

  /** Puts a frame into each slot that has a bit in `slots`. */
  private refresh(frame: StoredFrame, slots: number): void {
    const { orderHint } = frame.header.opening;
    this.slots = this.slots.map((slot, index) => ((slots >> index) & 1 ? { orderHint, frame } : slot));
  }

  private showAgain(slot: number): StoredFrame {
    const { frame } = this.slots[slot];
    if (!frame) throw damaged('it shows a frame that is missing');
    if (frame.header.opening.type === FrameType.key) this.refresh(frame, ALL_SLOTS);
    return frame;
  }

  /** A store that no slot has, nor `kept`. */
  private spareStore(kept?: StoredFrame): Promise<FrameStore> {
    return this.stores.spare([kept, ...this.slots.map(({ frame }) => frame)]);
  }

  private async contextFor(header: FrameHeader, reduction: number): Promise<FrameContext> {
    const { workspace, job, geometry } = this;
    const filters = filtersOf(header, reduction);
    const blocks = await this.memory.provide(
      blockSizes(geometry, needsOf(header, filters, this.request.longest)),
    );
    return { workspace, job, geometry, header, filters, blocks };
  }

  private async taskFor(header: FrameHeader, reduction: number, store?: FrameStore): Promise<FrameTask> {
    const { workspace, job, geometry, filters, blocks } = await this.contextFor(header, reduction);
    const strip = geometry.planesAt(blocks.strip.address, stripSet(header.sequence.superblock));
    const references = header.inter?.slots.map((slot) => this.slots[slot].frame) ?? [];
    const primary = primaryOf(header.opening, header.inter, this.slots);
    const task = { workspace, job, geometry, header, filters, blocks, strip, references, primary, store };
    this.onFrame?.(task);
    return task;
  }
}
