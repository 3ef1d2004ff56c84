export * from './decode';
export { encodeLzw, startLzwEncoding } from './encode';
export * from './search';
