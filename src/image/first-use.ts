/** Loads a module when it is first needed, and keeps it. Even a repeated `import` takes Node a fraction of a millisecond. */
export function onFirstUse<Module>(load: () => Promise<Module>): () => Promise<Module> {
  let loaded: Promise<Module> | undefined;
  return () => (loaded ??= load());
}
