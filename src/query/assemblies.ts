import { animationOf } from '../engine/opening/animation.js';
import { gridOf } from '../engine/opening/grid.js';
import type { TransformRequest } from '../engine/transform.js';
import type { ArgumentSchemas } from '../operations/operation.js';
import { ANIMATE_PARAMETERS, CELL_PARAMETERS, GRID_PARAMETERS } from './grid-and-animation.js';
import { parseQuery, type QueryOptions } from './parse.js';

export type AssemblyKind = 'grid' | 'animate';

type ReadAssembly = (
  query: string,
  names: readonly string[],
  options: Omit<QueryOptions<ArgumentSchemas>, 'extra'>,
) => TransformRequest;

/** Each reads the query for one result that is made of the named inputs. */
export const ASSEMBLIES: Readonly<Record<AssemblyKind, ReadAssembly>> = {
  grid(query, names, options) {
    const { recipe, extra } = parseQuery(query, {
      ...options,
      extra: { ...GRID_PARAMETERS, ...CELL_PARAMETERS },
    });
    return { recipe, input: gridOf(names, extra) };
  },
  animate(query, names, options) {
    const { recipe, extra } = parseQuery(query, { ...options, extra: ANIMATE_PARAMETERS });
    return { recipe, input: animationOf(names, extra) };
  },
};
