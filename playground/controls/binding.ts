import type { ArgumentData } from '../service/data.js';

/** What a control edits. An empty value stands for the default. */
export interface Binding {
  readonly argument: ArgumentData;
  /** For the element that the field's label names. */
  readonly id: string;
  readonly label: string;
  readonly value: string;
  readonly set: (value: string) => void;
  /** The part of a number's range that its slider covers. */
  readonly span?: readonly [low: number, high: number];
  /** Asks for a point on the picture. */
  readonly pickPoint?: () => void;
}

let count = 0;

export const uniqueId = (): string => `control-${++count}`;
