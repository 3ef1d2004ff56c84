// What the benchmarks, the fuzzer and the generators reach in the built code. The package does not export it.
export { animationOf } from './engine/opening/animation.js';
export { runCarve } from './engine/carve.js';
export { BUILT_IN } from './engine/catalog.js';
export { runInfo } from './engine/info.js';
export { runTransform } from './engine/transform.js';
export { readWav } from './formats/mp4/write/wav.js';
export { openApiYaml } from './http/pages/openapi.js';
export { ByteReader } from './image/byte-reader.js';
export { corrupt } from './image/errors.js';
export { DEFAULT_LIMITS } from './image/limits.js';
export { drain } from './image/strip.js';
export { describeArgument, isRequired } from './operations/arguments.js';
export { FAMILIES, OPERATIONS } from './operations/table.js';
export { parseQuery } from './query/parse.js';
export { recipeOf } from './dialects/outcome.js';
export { DIALECTS } from './dialects/table.js';
export { Variables } from './dialects/variables.js';
export { parseTarget } from './query/target.js';
