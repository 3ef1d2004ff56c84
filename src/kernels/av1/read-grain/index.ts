// Film grain (section 7.18.3).
export { av1AddGrain } from './apply';
export { av1GrainBytes } from './grain';
export { av1PrepareGrain } from './templates';
