// The quantised coefficients of the block in hand. Each plane has a list with a residual for each of its
// transforms, row by row, and luma has a second list for a trial.
import { frame } from './frame';
import { LIST_BYTES, LISTS } from './scratch';
import { Shape } from './shapes';

/** After its fields come its `Level`s. */
export class Residual {
  /** How many coefficients are scanned: `eob`. */
  end: u16;
  /** How many of them are not zero. */
  count: u16;
  /** From `residualContexts`. */
  contexts: u16;
  type: u16;
}

/** A level that is not zero. They are listed from the end of the scan to its start. */
export class Level {
  place: u16;
  value: i16;
}

/** After its fields come its residuals. */
export class Residuals {
  /** That of each transform. */
  shape: Shape;
  /** Where the next one goes. */
  next: Residual;
  /** Whether any is not empty. */
  coded: bool;
  /** What it costs to say which are empty. A block that is skipped saves it. */
  emptyBits: f32;
}

let lumaList: usize = 0;

// @inline
export function residualsOf(plane: i32): Residuals {
  return changetype<Residuals>(frame.scratch + LISTS + (plane ? <usize>plane + 1 : lumaList) * LIST_BYTES);
}

/** Puts luma's list aside and takes up the other. */
// @inline
export function swapLumaResiduals(): void {
  lumaList ^= 1;
}

// @inline
export function firstOf(residuals: Residuals): Residual {
  return changetype<Residual>(changetype<usize>(residuals) + offsetof<Residuals>());
}

// @inline
export function levelOf(residual: Residual, index: i32): Level {
  return changetype<Level>(
    changetype<usize>(residual) + offsetof<Residual>() + <usize>index * offsetof<Level>(),
  );
}

// @inline
export function after(residual: Residual): Residual {
  return changetype<Residual>(levelOf(residual, residual.count));
}

// @inline
export function startResiduals(plane: i32, shape: Shape): void {
  const residuals = residualsOf(plane);
  residuals.shape = shape;
  residuals.next = firstOf(residuals);
  residuals.coded = false;
  residuals.emptyBits = 0;
}
