export * from './adler';
export * from './deflate';
export * from './estimate';
export * from './inflate';
