import { buffer } from 'node:stream/consumers';
import { recipeOf } from '../../src/dialects/outcome.js';
import { DIALECTS } from '../../src/dialects/table.js';
import { Variables } from '../../src/dialects/variables.js';
import { runTransform } from '../../src/engine/transform.js';
import { DEFAULT_LIMITS } from '../../src/image/limits.js';
import { parseTarget } from '../../src/query/target.js';
import { folderWith, loggedService, withEnvironment } from './origin.js';

export async function translatorFor(name, environment = {}) {
  return (await DIALECTS[name].load()).open(new Variables(environment));
}

/** Runs a dialect's URL on a PNG in this thread, and gives the result as a PNG. */
export async function runUrl(name, environment, path, { file, width, height }) {
  const { plan } = (await translatorFor(name, environment)).translate(parseTarget(path), {});
  const facts = {
    format: 'png',
    width,
    height,
    orientation: 1,
    alpha: false,
    animated: false,
    vector: false,
  };
  const recipe = recipeOf((await DIALECTS[name].load()).resolve(plan, facts, []), [], DEFAULT_LIMITS);
  return buffer((await runTransform({ recipe, input: [file] })).body);
}

/** The service with some dialects on, and `files` in its default source. */
export function dialectService(dialects, files, environment = {}, settings = {}) {
  withEnvironment(environment);
  return loggedService({
    dialects,
    sources: { site: folderWith(files).url },
    defaultSource: 'site',
    ...settings,
  });
}
