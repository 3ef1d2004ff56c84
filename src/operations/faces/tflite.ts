// Reads the graph of a TensorFlow Lite file, which is a FlatBuffer. It is for our own model, and checks no bounds.

/** The numbers of the fields that are read, from the format's schema. */
const MODEL = { operatorCodes: 1, subgraphs: 2, buffers: 4 };
const SUBGRAPH = { tensors: 0, inputs: 1, outputs: 2, operators: 3 };
const TENSOR = { shape: 0, buffer: 2 };
const OPERATOR = { codeIndex: 0, inputs: 1, outputs: 2, options: 4 };
/** In the options of both kinds of convolution. */
const STRIDE_FIELD = 1;

/** The schema's built-in operators that the model uses. */
export const KINDS = {
  add: 0,
  convolution: 3,
  depthwise: 4,
  dequantize: 6,
  maxPool: 17,
  relu: 19,
  reshape: 22,
  resizeBilinear: 23,
  pad: 34,
} as const;

export interface Tensor {
  readonly shape: readonly number[];
  /** Empty unless it is a constant. */
  readonly data: Buffer;
}

/** Tensors are named by their index. */
export interface Operator {
  readonly kind: number;
  readonly inputs: readonly number[];
  readonly output: number;
  /** Of a convolution. */
  readonly stride: number;
}

export interface Graph {
  readonly tensors: readonly Tensor[];
  /** In an order in which they can run. */
  readonly operators: readonly Operator[];
  readonly input: number;
  readonly outputs: readonly number[];
}

class Table {
  private readonly start: number;

  /** `pointer` holds the distance to the table. */
  constructor(
    private readonly file: Buffer,
    pointer: number,
  ) {
    this.start = pointer + file.readUInt32LE(pointer);
  }

  integer(field: number, bytes = 4): number {
    const at = this.find(field);
    return at && this.file.readIntLE(at, bytes);
  }

  table(field: number): Table {
    return new Table(this.file, this.find(field));
  }

  bytes(field: number): Buffer {
    const { start, length } = this.vector(field);
    return this.file.subarray(start, start + length);
  }

  integers(field: number): number[] {
    const { start, length } = this.vector(field);
    return Array.from({ length }, (_, index) => this.file.readInt32LE(start + 4 * index));
  }

  tables(field: number): Table[] {
    const { start, length } = this.vector(field);
    return Array.from({ length }, (_, index) => new Table(this.file, start + 4 * index));
  }

  /** Where a field lies, or 0 if it was left out. */
  private find(field: number): number {
    const index = this.start - this.file.readInt32LE(this.start);
    const slot = 4 + 2 * field;
    const offset = slot < this.file.readUInt16LE(index) ? this.file.readUInt16LE(index + slot) : 0;
    return offset && this.start + offset;
  }

  private vector(field: number): { start: number; length: number } {
    const pointer = this.find(field);
    const at = pointer && pointer + this.file.readUInt32LE(pointer);
    return { start: at + 4, length: at && this.file.readUInt32LE(at) };
  }
}

export function readGraph(file: Buffer): Graph {
  const model = new Table(file, 0);
  const kinds = model.tables(MODEL.operatorCodes).map((code) => code.integer(0, 1));
  const buffers = model.tables(MODEL.buffers);
  const [graph] = model.tables(MODEL.subgraphs);
  return {
    tensors: graph.tables(SUBGRAPH.tensors).map((tensor) => ({
      shape: tensor.integers(TENSOR.shape),
      data: buffers[tensor.integer(TENSOR.buffer)].bytes(0),
    })),
    operators: graph.tables(SUBGRAPH.operators).map((operator) => {
      const kind = kinds[operator.integer(OPERATOR.codeIndex)];
      const convolves = kind === KINDS.convolution || kind === KINDS.depthwise;
      return {
        kind,
        inputs: operator.integers(OPERATOR.inputs),
        output: operator.integers(OPERATOR.outputs)[0],
        stride: convolves ? operator.table(OPERATOR.options).integer(STRIDE_FIELD) : 1,
      };
    }),
    input: graph.integers(SUBGRAPH.inputs)[0],
    outputs: graph.integers(SUBGRAPH.outputs),
  };
}
