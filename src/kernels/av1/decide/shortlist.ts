// The few predictors that look best by a cheap measure, in order.

const CAPACITY = 8;
const PREDICTORS = memory.data(4 * (CAPACITY + 1), 16);
const COSTS = memory.data(4 * (CAPACITY + 1), 16);

let room = 0;
let seen: u64 = 0;
export let listed = 0;

/** Starts a list of at most `length`, which may be up to 8. */
// @inline
export function startList(length: i32): void {
  room = length;
  listed = 0;
  seen = 0;
}

/** Whether a predictor is asked about for the first time. */
// @inline
export function isNew(predictor: i32): bool {
  const before = seen;
  seen |= (<u64>1) << predictor;
  return seen != before;
}

// @inline
export function listedPredictor(rank: i32): i32 {
  return load<i32>(PREDICTORS + 4 * <usize>rank);
}

// @inline
export function listedCost(rank: i32): f32 {
  return load<f32>(COSTS + 4 * <usize>rank);
}

// @inline
export function offer(predictor: i32, cost: f32): void {
  let rank = listed;
  for (; rank > 0 && cost < listedCost(rank - 1); rank--) {
    store<i32>(PREDICTORS + 4 * <usize>rank, listedPredictor(rank - 1));
    store<f32>(COSTS + 4 * <usize>rank, listedCost(rank - 1));
  }
  store<i32>(PREDICTORS + 4 * <usize>rank, predictor);
  store<f32>(COSTS + 4 * <usize>rank, cost);
  listed = min(listed + 1, room);
}
