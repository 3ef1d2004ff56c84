import { corrupt } from '../../../image/errors.js';
import type { Band } from '../../../image/planar.js';
import { rowAddress, sliceRows, strideFor, type Strip } from '../../../image/strip.js';
import type { Kernels, Workspace } from '../../../workspace/workspace.js';
import type { Coding } from './coding.js';
import { BLOCK_LAYOUTS, type ComponentPlan, type FramePlan } from './scale.js';

/** `row` holds one row of MCUs at a time. A progressive frame also needs a mask for each block. */
export type Holding = 'row' | 'frame' | 'progressive';

const MASK_BYTES = 8;
const QUANT_BYTES = 128;

export interface ComponentStore extends ComponentPlan {
  readonly blocks: number;
  readonly masks: number;
  readonly slots: number;
  readonly quant: number;
  readonly samples: Strip;
  readonly transform: Kernels['inverseDct8'];
}

function sizesOf(component: ComponentPlan, plan: FramePlan, holding: Holding) {
  const { h, v, size, rowBytes, columns, rows } = component;
  return {
    blocks: rowBytes * v * (holding === 'row' ? 1 : plan.mcuRows),
    masks: holding === 'progressive' && size > 1 ? columns * rows * MASK_BYTES : 0,
    stride: strideFor(plan.mcuColumns * h * size),
  };
}

export function coefficientMemory(plan: FramePlan, holding: Holding): number {
  return plan.components.reduce((sum, component) => {
    const { blocks, masks, stride } = sizesOf(component, plan, holding);
    return sum + blocks + masks + stride * component.v * component.size * plan.bandMcuRows;
  }, 0);
}

/** The quantised coefficients that the scale needs, and their way to samples. */
export class Coefficients {
  readonly components: readonly ComponentStore[];
  private readonly latched = new Set<ComponentStore>();

  constructor(
    private readonly workspace: Workspace,
    readonly plan: FramePlan,
    readonly holding: Holding,
  ) {
    this.components = plan.components.map((component) => {
      const { blocks, masks, stride } = sizesOf(component, plan, holding);
      const { id, h, v, quantTable, size, blockBytes, rowBytes, columns, plane } = component;
      const rows = v * size * plan.bandMcuRows;
      return {
        id,
        h,
        v,
        quantTable,
        size,
        blockBytes,
        rowBytes,
        columns,
        rows: component.rows,
        plane,
        transform: workspace.kernels[`inverseDct${size}`],
        blocks: workspace.allocate(blocks),
        masks: workspace.allocate(masks),
        slots: workspace.store(BLOCK_LAYOUTS[component.size].slots),
        quant: workspace.allocate(QUANT_BYTES),
        samples: { address: workspace.allocate(stride * rows), stride, rows },
      };
    });
  }

  blockRow(component: ComponentStore, row: number): number {
    return component.blocks + (this.holding === 'row' ? row % component.v : row) * component.rowBytes;
  }

  maskRow(component: ComponentStore, row: number): number {
    return component.masks + row * component.columns * MASK_BYTES;
  }

  /** A component keeps the quantisation table that is in force at its first scan. */
  latchQuantTable(component: ComponentStore, coding: Coding): void {
    if (this.latched.has(component)) return;
    const table = coding.quant[component.quantTable];
    if (!table)
      throw corrupt(`The JPEG uses quantisation table ${component.quantTable}, which it does not define.`);
    const { slots } = BLOCK_LAYOUTS[component.size];
    const { blockBytes, quant } = component;
    table.forEach((value, index) => {
      if (slots[index] === blockBytes) return;
      for (let at = slots[index]; at < QUANT_BYTES; at += blockBytes)
        this.workspace.shorts[(quant + at) / 2] = value;
    });
    this.latched.add(component);
  }

  /** Empties the one row that is held, for the next. */
  clearRow(): void {
    for (const { blocks, rowBytes, v } of this.components)
      this.workspace.bytes.fill(0, blocks, blocks + v * rowBytes);
  }

  /** Turns the wanted blocks of a row of MCUs into samples. Gives the band if that completes one. */
  transformRow(mcuRow: number): Band | undefined {
    const { wanted, bandMcuRows, mcuRows } = this.plan;
    const inBand = mcuRow % bandMcuRows;
    if (mcuRow >= wanted.y && mcuRow < wanted.y + wanted.height) {
      for (const component of this.components) {
        const { h, v, size, blockBytes, quant, samples, transform } = component;
        for (let row = 0; row < v; row++) {
          const blocks = this.blockRow(component, mcuRow * v + row) + wanted.x * h * blockBytes;
          const to = rowAddress(samples, (inBand * v + row) * size) + wanted.x * h * size;
          transform(blocks, wanted.width * h, quant, to, samples.stride);
        }
      }
    }
    if (inBand < bandMcuRows - 1 && mcuRow < mcuRows - 1) return undefined;
    return this.components.map(({ v, size, samples, plane }) =>
      sliceRows(samples, 0, Math.min(samples.rows, plane.height - (mcuRow - inBand) * v * size)),
    );
  }
}
