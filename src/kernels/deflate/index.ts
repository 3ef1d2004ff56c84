export * from './adler';
export * from './crc';
export * from './deflate';
export * from './estimate';
export * from './inflate';
