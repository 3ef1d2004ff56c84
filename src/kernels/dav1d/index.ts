// These run inside the AV1 library's memory, in place of its own: see formats/avif/read/substitutes.ts.
export * from './direction';
export * from './transform';
