export * from './bytes';
export * from './floats';
