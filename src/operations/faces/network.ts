import type { Job } from '../../image/job.js';
import type { Size } from '../../image/picture.js';
import type { Workspace } from '../../workspace/workspace.js';
import { faceModel, type Layer } from './model.js';

/** The sides of the input are multiples of this. */
export const SIDE_STEP = 32;

/** `netPointwise` overruns by three pixels, of at most 384 floats. */
const OVERRUN_BYTES = 3 * 384 * 4;

/** No row of a layer is longer than this many bytes for each pixel of the input's width. */
const ROW_BYTES_PER_PIXEL = 64;

/** Blocks of memory, which layers take turns in. */
interface Slots {
  readonly of: ReadonlyMap<Layer, number>;
  /** For each pixel of the input. */
  readonly bytes: readonly number[];
}

/** A layer takes the best fitting slot whose last reader has run. */
function assignSlots(layers: readonly Layer[]): Slots {
  const lastReader = new Map(layers.flatMap((layer) => layer.inputs.map((input) => [input, layer] as const)));
  const [of, bytes, free] = [new Map<Layer, number>(), [] as number[], new Set<number>()];
  for (const layer of layers) {
    const needed = (4 * layer.channels) / layer.reduction ** 2;
    const [slot = bytes.push(needed) - 1] = [...free]
      .filter((slot) => bytes[slot] >= needed)
      .sort((a, b) => bytes[a] - bytes[b]);
    free.delete(slot);
    of.set(layer, slot);
    for (const input of layer.inputs) if (lastReader.get(input) === layer) free.add(of.get(input) ?? slot);
  }
  return { of, bytes };
}

let slots: Slots | undefined;
const slotsOfModel = (): Slots => (slots ??= assignSlots(faceModel().layers));

/** A layer's result, until the network runs again. */
export interface Output extends Size {
  readonly channels: number;
  readonly values: Float32Array;
}

/** The face model in a workspace, for inputs of up to `pixels` pixels and `maxWidth` across. */
export class Network {
  static bytesFor(pixels: number, maxWidth: number): number {
    const tensors = slotsOfModel().bytes.reduce((sum, bytes) => sum + bytes * pixels + OVERRUN_BYTES, 0);
    return faceModel().weights.byteLength + tensors + ROW_BYTES_PER_PIXEL * maxWidth;
  }

  private readonly model = faceModel();
  private readonly weights: number;
  private readonly zeros: number;
  private readonly slots: readonly number[];

  constructor(
    private readonly workspace: Workspace,
    pixels: number,
    maxWidth: number,
  ) {
    this.weights = workspace.store(this.model.weights);
    this.zeros = workspace.allocate(ROW_BYTES_PER_PIXEL * maxWidth);
    this.slots = slotsOfModel().bytes.map((bytes) => workspace.allocate(bytes * pixels + OVERRUN_BYTES));
  }

  /** Where the picture goes, as `netPatches` reads it. Running overwrites it. */
  get input(): number {
    return this.addressOf(this.model.layers[0]);
  }

  async run(size: Size, job: Pick<Job, 'pause'>): Promise<{ boxes: Output; scores: Output }> {
    for (const layer of this.model.layers.slice(1)) {
      this.runLayer(layer, size);
      await job.pause();
    }
    const outputOf = (layer: Layer): Output => {
      const { channels, reduction } = layer;
      const [start, width, height] = [
        this.addressOf(layer) / 4,
        size.width / reduction,
        size.height / reduction,
      ];
      return {
        width,
        height,
        channels,
        values: this.workspace.floats.subarray(start, start + width * height * channels),
      };
    };
    return { boxes: outputOf(this.model.boxes), scores: outputOf(this.model.scores) };
  }

  private addressOf(layer: Layer): number {
    return this.slots[slotsOfModel().of.get(layer) ?? NaN];
  }

  private runLayer(layer: Layer, size: Size): void {
    const { kernels } = this.workspace;
    const [input, other] = layer.inputs;
    const { channels, reduction } = input;
    const [from, to] = [this.addressOf(input), this.addressOf(layer)];
    const [width, height] = [size.width / reduction, size.height / reduction];
    const [weights, floor] = [this.weights + 4 * layer.weights, layer.rectified ? 0 : -Infinity];
    switch (layer.kind) {
      case 'patches':
        return kernels.netPatches(from, width, height, to);
      case 'pointwise':
        return kernels.netPointwise(from, width * height, channels, weights, layer.channels, floor, to);
      case 'depthwise':
        return kernels.netDepthwise(
          from,
          width,
          height,
          channels,
          layer.reduction / reduction,
          weights,
          this.zeros,
          to,
        );
      case 'add':
        return kernels.netAdd(
          from,
          channels,
          this.addressOf(other),
          layer.channels,
          width * height,
          floor,
          to,
        );
      case 'halve':
        return kernels.netHalve(from, width, height, channels, to);
      case 'double':
        return kernels.netDouble(from, width, height, channels, to);
    }
  }
}
