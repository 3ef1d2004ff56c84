// BlazeFace, as layers that our kernels run. None depends on the picture's size, so it may be any multiple of 32.
import { readFileSync } from 'node:fs';
import { KINDS, readGraph, type Graph, type Operator, type Tensor } from './tflite.js';

/** The build puts it there. The path holds from src/ and from dist/. */
export const MODEL_FILE = new URL('../../../dist/models/face_detection_full_range.tflite', import.meta.url);

/** `netPointwise` makes channels in blocks of this many. */
const BLOCK = 8;
const LANES = 4;

/** A layer's result. */
export interface Layer {
  readonly kind: 'input' | 'patches' | 'pointwise' | 'depthwise' | 'add' | 'halve' | 'double';
  readonly inputs: readonly Layer[];
  readonly channels: number;
  /** The picture's sides over its own. */
  readonly reduction: number;
  /** Where its weights start among the model's. */
  readonly weights: number;
  rectified: boolean;
}

export interface Model {
  /** In the order in which they run. The first is the picture. */
  readonly layers: readonly Layer[];
  readonly weights: Float32Array;
  /** For each pixel: a box as its centre's offset, width and height in the picture's pixels, then landmarks. */
  readonly boxes: Layer;
  /** The first channel of each pixel is the logit of its box. */
  readonly scores: Layer;
}

function fromHalves({ data }: Tensor): Float32Array {
  const floats = new Float32Array(data.length / 2);
  const bits = new Uint32Array(floats.buffer);
  for (let index = 0; index < floats.length; index++) {
    const half = data[2 * index] | (data[2 * index + 1] << 8);
    bits[index] = ((half & 0x8000) << 16) | ((half & 0x7fff) << 13);
    // The exponents' biases are 127 and 15.
    floats[index] *= 2 ** 112;
  }
  return floats;
}

/** Lays weights out for the kernels, in one array. */
class Packer {
  private length = 0;

  constructor(readonly weights: Float32Array) {}

  /** From a row of inputs for each output. Outputs that only fill a block up are 0. */
  pointwise(weights: Float32Array, biases: Float32Array): number {
    const [start, inputs] = [this.length, weights.length / biases.length];
    for (let block = 0; block < biases.length; block += BLOCK, this.length += BLOCK * (inputs + 1)) {
      const first = Math.max(Math.min(block, biases.length - BLOCK), 0);
      for (let lane = 0; lane < BLOCK && first + lane < biases.length; lane++) {
        this.weights[this.length + lane] = biases[first + lane];
        for (let input = 0; input < inputs; input++)
          this.weights[this.length + BLOCK * (input + 1) + lane] = weights[(first + lane) * inputs + input];
      }
    }
    return start;
  }

  /** From all channels for each of the nine taps, row by row. */
  depthwise(weights: Float32Array, biases: Float32Array): number {
    const start = this.length;
    for (let channel = 0; channel < biases.length; channel++) {
      const at = start + (channel - (channel % LANES)) * 10 + (channel % LANES);
      this.weights[at] = biases[channel];
      for (let tap = 0; tap < 9; tap++)
        this.weights[at + LANES * (1 + 3 * (tap % 3) + Math.floor(tap / 3))] =
          weights[tap * biases.length + channel];
    }
    this.length += 10 * biases.length;
    return start;
  }

  finish(): Float32Array {
    return this.weights.slice(0, this.length);
  }
}

function compile({ tensors, operators, input, outputs }: Graph): Model {
  // Two bytes a weight, and packing less than doubles their number.
  const packer = new Packer(new Float32Array(tensors.reduce((sum, { data }) => sum + data.length, 0)));
  const constants: Float32Array[] = [];
  const layers: Layer[] = [];
  const results: Layer[] = [];
  function append(kind: Layer['kind'], inputs: Layer[], changes: Partial<Layer> = {}): Layer {
    const { channels, reduction } = inputs.at(-1) ?? { channels: LANES, reduction: 1 };
    layers.push({ kind, inputs, channels, reduction, weights: 0, rectified: false, ...changes });
    return layers[layers.length - 1];
  }
  function layerFor({ kind, inputs, stride }: Operator): Layer {
    const [from, other] = inputs.map((index) => results[index]);
    const [, weights, biases] = inputs.map((index) => constants[index]);
    switch (kind) {
      case KINDS.convolution:
        return append(
          'pointwise',
          [stride === 1 ? from : append('patches', [from], { channels: 27, reduction: 2 })],
          {
            channels: Math.max(biases.length, BLOCK),
            weights: packer.pointwise(weights, biases),
          },
        );
      case KINDS.depthwise:
        return append('depthwise', [from], {
          reduction: from.reduction * stride,
          weights: packer.depthwise(weights, biases),
        });
      case KINDS.add:
        return append('add', [from, other]);
      case KINDS.maxPool:
        return append('halve', [from], { reduction: from.reduction * 2 });
      case KINDS.resizeBilinear:
        return append('double', [from], { reduction: from.reduction / 2 });
      // In this model it follows a pointwise layer or a sum that nothing else reads.
      case KINDS.relu:
        return Object.assign(from, { rectified: true });
      // Padding only adds channels to the first term of a sum, which `netAdd` does.
      case KINDS.pad:
      case KINDS.reshape:
        return from;
      default:
        throw new Error(`The face model has an operator of kind ${kind}, for which there is no kernel.`);
    }
  }
  results[input] = append('input', []);
  for (const operator of operators) {
    if (operator.kind === KINDS.dequantize)
      constants[operator.output] = fromHalves(tensors[operator.inputs[0]]);
    else results[operator.output] = layerFor(operator);
  }
  return { layers, weights: packer.finish(), boxes: results[outputs[0]], scores: results[outputs[1]] };
}

let model: Model | undefined;

/** Read on first use, once in each thread. */
export const faceModel = (): Model => (model ??= compile(readGraph(readFileSync(MODEL_FILE))));
