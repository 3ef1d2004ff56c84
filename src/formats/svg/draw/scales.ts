import { wholeOf, type Size } from '../../../image/picture.js';
import type { Budget } from '../budget.js';
import { IDENTITY, mapping, multiply, parseTransform, type Matrix } from '../css/transform.js';
import { allIn, idIn, indexById, isElement } from '../tree.js';
import { fitInto, lengthOf, viewBoxOf } from '../viewport.js';
import type { Measure } from './bounds.js';
import type { Styled } from './styles.js';

const DRAWN_ONLY_BY_REFERENCE = /^(defs|symbol|pattern|mask|marker|clipPath|filter|\w+Gradient)$/;
const PAINTED = /^(path|rect|circle|ellipse|line|polyline|polygon|text)$/;
const STEPS_PER_VISIT = 8;

export const sideOf = ({ attributes, viewport, values }: Styled, name: string): number | undefined =>
  lengthOf(
    attributes.get(name),
    /width|x/.test(name) ? viewport.width : viewport.height,
    Number(values['font-size']),
  );

function viewBoxScale({ attributes }: Styled, size: Size): Matrix {
  const box = viewBoxOf(attributes);
  return box ? mapping(box, fitInto(box, wholeOf(size), attributes.get('preserveAspectRatio'))) : IDENTITY;
}

/** Follows the drawing as it will be drawn, and tells `found` each element with how it is scaled each time. */
export function traceScales(
  root: Styled,
  measure: Measure,
  budget: Budget,
  found: (element: Styled, matrix: Matrix) => void,
): void {
  const ids = indexById(allIn(root));
  const active = new Set<Styled>();

  function visitChildren(parent: Styled, matrix: Matrix, paints: readonly string[] = ['', '']): void {
    if (active.has(parent)) return;
    active.add(parent);
    for (const child of parent.children.filter(isElement)) {
      if (!DRAWN_ONLY_BY_REFERENCE.test(child.name)) visit(child, matrix, paints);
    }
    active.delete(parent);
  }

  /** A pattern or a mask, whose lengths may be fractions of its user's box. */
  function visitContent(content: Styled, user: Styled, outer: Matrix): void {
    const { attributes, name } = content;
    if (!allIn(content).some((one) => (budget.spend(1), one.name === 'image' || one.name === 'use'))) return;
    const box = measure(user) ?? user.viewport;
    const side = (key: keyof Size): number =>
      attributes.get('patternUnits') === 'userSpaceOnUse'
        ? (sideOf(content, key) ?? 0)
        : box[key] * (lengthOf(attributes.get(key), 1) ?? 0);
    const inBoxUnits =
      attributes.get(`${name}ContentUnits`) === 'objectBoundingBox' && !viewBoxOf(attributes);
    const units: Matrix = inBoxUnits
      ? [box.width, 0, 0, box.height, 0, 0]
      : viewBoxScale(content, { width: side('width'), height: side('height') });
    visitChildren(
      content,
      multiply(outer, parseTransform(attributes.get('patternTransform')) ?? IDENTITY, units),
    );
  }

  function visit(element: Styled, outer: Matrix, inherited: readonly string[], user?: Styled): void {
    const { name, attributes, viewport } = element;
    budget.spend(STEPS_PER_VISIT);
    if (attributes.get('display') === 'none' || active.has(element)) return;
    const matrix = multiply(outer, parseTransform(attributes.get('transform')) ?? IDENTITY);
    const paints = [attributes.get('fill') ?? inherited[0], attributes.get('stroke') ?? inherited[1]];
    found(element, matrix);
    for (const reference of [attributes.get('mask'), ...(PAINTED.test(name) ? paints : [])]) {
      const content = reference?.startsWith('url') ? ids.get(idIn(reference)) : undefined;
      if (content?.name === 'pattern' || content?.name === 'mask') visitContent(content, element, matrix);
    }
    if (name === 'use') {
      const target = ids.get(idIn(attributes.get('href')));
      active.add(element);
      if (target) visit(target, matrix, paints, element);
      return void active.delete(element);
    }
    if (name !== 'svg' && name !== 'symbol') return visitChildren(element, matrix, paints);
    const side = (key: keyof Size): number =>
      (user && sideOf(user, key)) ?? sideOf(element, key) ?? viewport[key];
    visitChildren(
      element,
      multiply(matrix, viewBoxScale(element, { width: side('width'), height: side('height') })),
      paints,
    );
  }

  visitChildren(root, IDENTITY);
}
