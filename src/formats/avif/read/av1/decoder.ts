// Decodes the pictures of a stream: the frames in each, what they leave to later ones, and which is given out (section 7.18).
import type { Job } from '../../../../image/job.js';
import { drain } from '../../../../image/strip.js';
import type { CodedPicture, DecodedPicture, DecodeRequest } from '../../../../isobmff/planes/codec.js';
import type { Workspace } from '../../../../workspace/workspace.js';
import { damaged } from './errors.js';
import { StorePool, type StoredFrame } from './frame-store.js';
import { filtersOf, needsOf, type Filters, type FrameTask } from './frame-task.js';
import { decodeFrame } from './frame.js';
import type { Geometry } from './geometry.js';
import { primaryOf, readFrameHeader, type FrameHeader } from './headers/frame.js';
import { ALL_SLOTS, emptySlots, FrameType } from './headers/opening.js';
import { SLOTS } from './headers/references.js';
import { readSequenceHeader, type SequenceHeader } from './headers/sequence.js';
import { blockSizes, Memory, stripSet, type Blocks } from './memory.js';
import { storedPicture, streamedPicture } from './output.js';
import { firstSequenceOf, lastLayerOf, layersOf, sequenceInRecord } from './start.js';
import { TileFinder } from './tile-data.js';
import { startsFrame, UnitReader, UnitType } from './units.js';

/**
 * Bounds the work on frames that are not shown. For each of its layers a picture may have one frame that is, and one that
 * is shown later. What a sequence has not used is carried over, and it starts with enough to fill the slots.
 */
const FRAMES_A_LAYER = 2;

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

  async decode(picture: CodedPicture): Promise<DecodedPicture> {
    const { request } = this;
    const isAlone = request.kind !== 'frames';
    if (isAlone) this.slots = emptySlots();
    const units = new UnitReader(picture, this.job);
    units.layers = layersOf(this.sequence, request);
    this.spareFrames += FRAMES_A_LAYER * (lastLayerOf(units.layers, request) + 1);
    let hasSequence = !isAlone;
    let shown: StoredFrame | undefined;
    for (let unit = await units.next(); unit; unit = await units.next()) {
      const layer = unit;
      if (unit.type === UnitType.sequenceHeader)
        this.useSequence(await units.readHeader(readSequenceHeader), units);
      else if (!startsFrame(unit) || unit.spatialId > (request.layer ?? Infinity)) continue;
      else if (!hasSequence) this.useSequence(sequenceInRecord(picture.config) ?? this.sequence, units);
      hasSequence = true;
      if (!startsFrame(unit)) continue;

      const header = await units.readHeader((bits) =>
        readFrameHeader(bits, this.sequence, layer, this.slots),
      );
      const finishes = isAlone && unit.spatialId >= lastLayerOf(units.layers, request);
      if (typeof header === 'number') {
        shown = this.showAgain(header);
        if (finishes) break;
        continue;
      }
      if (--this.spareFrames < 0) throw damaged('it has too many frames that are not shown');
      const finder = new TileFinder(units, header.tiles, unit.type === UnitType.frame);
      if (finishes && header.opening.isShown) {
        const task = await this.taskFor(header, request.reduction, header.hasBlockCopy);
        return streamedPicture(task, decodeFrame(task, units, finder));
      }
      const task = await this.taskFor(header, 1, true, header.opening.isShown ? undefined : shown);
      await drain(decodeFrame(task, units, finder));
      const frame = task.store && { header, store: task.store };
      this.refresh(frame, header.opening.orderHint, header.opening.refreshed);
      if (header.opening.isShown) shown = frame;
    }
    if (!shown) throw damaged('a picture has no frame to show');
    const { workspace, job, geometry } = this;
    const filters = filtersOf(shown.header, request.reduction);
    return storedPicture(
      {
        workspace,
        job,
        geometry,
        filters,
        header: shown.header,
        blocks: await this.blocksFor(shown.header, filters),
      },
      shown.store,
    );
  }

  private useSequence(sequence: SequenceHeader, units: UnitReader): void {
    if (!this.geometry.admits(sequence.facts))
      throw damaged('a picture differs from the first in its depth, its subsampling or its largest size');
    this.sequence = sequence;
    units.layers = layersOf(sequence, this.request);
  }

  private refresh(frame: StoredFrame | undefined, orderHint: number, slots: number): void {
    this.slots = this.slots.map((slot, index) => ((slots >> index) & 1 ? { orderHint, frame } : slot));
  }

  private showAgain(slot: number): StoredFrame {
    const { frame, orderHint } = this.slots[slot];
    if (!frame) throw damaged('it shows a frame that is missing');
    if (frame.header.opening.type === FrameType.key) this.refresh(frame, orderHint, ALL_SLOTS);
    return frame;
  }

  /** The frame gets a store if it `isStored`, and that is not the one of `kept`. */
  private async taskFor(
    header: FrameHeader,
    reduction: number,
    isStored: boolean,
    kept?: StoredFrame,
  ): Promise<FrameTask> {
    const { workspace, job, geometry, slots } = this;
    const filters = filtersOf(header, reduction);
    const blocks = await this.blocksFor(header, filters);
    const store = isStored ? await this.stores.spare([kept, ...slots.map(({ frame }) => frame)]) : undefined;
    const strip = geometry.planesAt(blocks.strip.address, stripSet(header.sequence.superblock));
    const references = header.inter?.slots.map((slot) => slots[slot].frame) ?? [];
    const task = {
      workspace,
      job,
      geometry,
      header,
      filters,
      blocks,
      strip,
      references,
      store,
      primary: primaryOf(header.opening, header.inter, slots),
    };
    this.onFrame?.(task);
    return task;
  }

  private blocksFor(header: FrameHeader, filters: Filters): Promise<Blocks> {
    return this.memory.provide(blockSizes(this.geometry, needsOf(header, filters, this.request.longest)));
  }
}
