export * from './orient';
export * from './rotate';
