// Which modules share a file of dist/. Each file costs a thread about a millisecond to load, so what the main
// thread and the workers start with is kept in few.

/** In order, each group has what its module imports, at any depth, unless an earlier one has that. */
const GROUPS = [
  { name: undefined, starts: /\/(library|codec-thread|cli\/main|workers\/launch)\.ts$/ },
  { name: 'catalog', starts: /\/workers\/plugins\.ts$/ },
  { name: 'engine', starts: /\/engine\/transform\.ts$/ },
];

/** A plugin that sorts the modules, and the option that follows it. */
export function chunking() {
  const groupOf = new Map();
  function buildEnd() {
    const claim = (id, name) => {
      // A package is left to the bundler, which knows what of it is used where.
      if (groupOf.has(id) || id.includes('node_modules')) return;
      groupOf.set(id, name);
      for (const imported of this.getModuleInfo(id)?.importedIds ?? []) claim(imported, name);
    };
    const ids = [...this.getModuleIds()];
    // The public library is no codec.
    const isStart = (id, starts) => starts.test(id.replaceAll('\\', '/').replace('/src/library.ts', ''));
    for (const { name, starts } of GROUPS) for (const id of ids) if (isStart(id, starts)) claim(id, name);
  }
  return {
    plugin: { name: 'chunking', buildEnd },
    codeSplitting: {
      includeDependenciesRecursively: false,
      groups: [{ debugName: 'start', name: (id) => groupOf.get(id) ?? null }],
    },
  };
}
