import { argumentOf, catalog } from './catalog.js';
import type { RecipeData, StepData } from './data.js';

/** Escapes only what a URL needs, so that it stays readable. */
export const escape = (text: string): string =>
  encodeURIComponent(text).replaceAll(/%(2C|2F|3A|3D)/g, decodeURIComponent);

/** The arguments of `resize` that are also parameters of their own. */
const BOX = catalog.parameters.filter(({ group }) => group === 'Size').map(({ name }) => name);

function callOf(step: StepData): string {
  const args = Object.entries(step.args).map(([name, text]) => {
    const quoted = argumentOf(step, name)?.format === 'text';
    return `${name}=${quoted ? `'${text.replaceAll("'", "''")}'` : text}`;
  });
  return `${step.name}(${args.join()})`;
}

/** Whether a step reads better as `w=400&fit=cover`. Such parameters apply before `ops`. */
function isBox({ name, args }: StepData): boolean {
  return (
    name === 'resize' && ('w' in args || 'h' in args) && Object.keys(args).every((key) => BOX.includes(key))
  );
}

export function queryOf({ steps, options }: RecipeData): string {
  const box = steps.slice(0, 1).filter(isBox);
  const ops = steps.slice(box.length).map(callOf).join();
  const pairs = Object.entries({ ...box.at(0)?.args, ...(ops && { ops }), ...options });
  return pairs.map(([name, text]) => `${name}=${escape(text)}`).join('&');
}

/** The second images that the steps name, each with the step and the argument that does. */
export function secondImages({ steps }: RecipeData): { step: StepData; key: string; name: string }[] {
  return steps.flatMap((step) =>
    Object.entries(step.args)
      .filter(([key]) => argumentOf(step, key)?.format === 'image')
      .map(([key, name]) => ({ step, key, name })),
  );
}
