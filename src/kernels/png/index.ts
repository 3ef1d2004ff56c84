export * from './filter';
export * from './samples';
export * from './unfilter';
