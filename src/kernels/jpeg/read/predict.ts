import { COMPONENT, PREDICTORS } from './scan-state';

/** Adds a difference to the last DC term of the block's component, and gives the sum. */
// @inline
export function predictDc(state: usize, fields: usize, difference: i32): i32 {
  const predictor = state + load<usize>(fields, COMPONENT) * 4;
  const value = load<i32>(predictor, PREDICTORS) + difference;
  store<i32>(predictor, value, PREDICTORS);
  return value;
}
