import { wholeOf, type Region, type Size } from '../../../image/picture.js';
import {
  about,
  IDENTITY,
  mapping,
  matrixText,
  multiply,
  originIn,
  parseTransform,
  type Matrix,
} from '../css/transform.js';
import { element, type Element } from '../tree.js';
import { fitInto, viewBoxOf } from '../viewport.js';
import type { Measure } from './bounds.js';
import type { Styled } from './styles.js';

/** What applies to an element as a whole. On an `svg`, the library would apply it twice. */
const EFFECTS = ['opacity', 'filter', 'mask', 'clip-path', 'transform', 'mix-blend-mode', 'isolation'];
const ONLY_AS_CSS = ['mix-blend-mode', 'isolation', 'font-kerning'];

/** From the root's user units to its CSS pixels. */
export function viewBoxMatrix({ attributes }: Element, exact: Size): Matrix {
  const box = viewBoxOf(attributes);
  return box ? mapping(box, fitInto(box, wholeOf(exact), attributes.get('preserveAspectRatio'))) : IDENTITY;
}

function matrixAbout(box: Region, { attributes }: Element, defaultOrigin: string): Matrix {
  const origin = originIn(box, attributes.get('transform-origin') ?? defaultOrigin);
  return about(parseTransform(attributes.get('transform'), box) ?? IDENTITY, ...origin);
}

/** Writes a transform with its origin as one matrix. False if the box that it refers to cannot be told. */
export function resolveTransform(target: Styled, measure: Measure): boolean {
  const { attributes, viewport } = target;
  if (!attributes.has('transform')) return true;
  const box = attributes.get('transform-box') === 'fill-box' ? measure(target) : wholeOf(viewport);
  attributes.set('transform', matrixText(matrixAbout(box ?? wholeOf(viewport), target, '0 0')));
  return box !== undefined;
}

/** Puts attributes where the library looks for them. */
export function suitLibrary(target: Styled): void {
  const { attributes } = target;
  if (target.name === 'svg' && EFFECTS.some((name) => attributes.has(name))) {
    const inner = new Map([...attributes].filter(([name]) => name !== 'id' && !EFFECTS.includes(name)));
    for (const name of inner.keys()) attributes.delete(name);
    target.children = [{ ...target, attributes: inner }];
    target.name = 'g';
  }
  const css = ONLY_AS_CSS.filter((name) => attributes.has(name)).map(
    (name) => `${name}:${attributes.get(name)}`,
  );
  if (css.length > 0) attributes.set('style', css.join(';'));
}

/**
 * A document of `size` that shows `window` of the root, both in the root's exact CSS pixels. The root becomes a
 * plain group, since a nested `svg` would cost a clipped layer; its viewBox stays only for what percentages are of.
 */
export function framed(root: Styled, exact: Size, window: Region, size: Size): Element {
  const { attributes, viewport } = root;
  const transform = multiply(
    mapping(window, wholeOf(viewport)),
    matrixAbout(wholeOf(exact), root, 'center'),
    viewBoxMatrix(root, exact),
  );
  const fill = attributes.get('background-color')?.replace('currentColor', root.values.color);
  const viewBox = `0 0 ${viewport.width} ${viewport.height}`;
  return element('svg', { width: size.width, height: size.height, viewBox, preserveAspectRatio: 'none' }, [
    ...(fill ? [element('rect', { width: '100%', height: '100%', fill })] : []),
    {
      name: 'g',
      attributes: new Map(attributes).set('transform', matrixText(transform)),
      children: root.children,
    },
  ]);
}
