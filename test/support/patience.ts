/** For polls. It is nearly all the time that a unit test has, so a busy machine does not fail them. */
export const PATIENCE = { timeout: 50_000 };
