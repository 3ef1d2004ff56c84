export * from './profile';
export * from './spaces';
