export * from './read/inverse-dct';
export * from './read/scan';
export * from './write/bits';
export * from './write/forward-dct';
export * from './write/tokens';
export * from './write/progressive-tokens';
export * from './write/activity';
export * from './write/trellis';
