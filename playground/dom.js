export const byId = (id) => document.getElementById(id);

/** Makes an element. Strings among the children become text, never markup. */
export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/** What an argument's JSON Schema allows, in a few words. */
export function allowedBy(schema) {
  if (schema.enum) return schema.enum.join(', ');
  if (schema.minimum !== undefined) return `${schema.minimum} to ${schema.maximum}`;
  return schema.format ?? schema.type ?? '';
}
