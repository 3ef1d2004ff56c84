export * from './rows';
export * from './wipe';
