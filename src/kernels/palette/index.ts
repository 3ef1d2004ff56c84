export * from './dither';
export * from './quantise';
