export * from './dither';
export * from './quantise';
export { collectColours, indexExactly } from './set';
