export * from './profile';
export * from './spaces';
export * from './tone-map';
