import type { Region } from '../../../image/picture.js';
import type { Budget } from '../budget.js';
import { IDENTITY, multiply, parseTransform, type Matrix } from '../css/transform.js';
import { allIn, element, isElement, parseDocument, serialise, type Element } from '../tree.js';
import type { DrawingFonts } from './fonts.js';
import type { Resvg } from './resvg.js';
import type { Styled } from './styles.js';

/** The box of an element's geometry in its own coordinates, if that can be told. */
export type Measure = (element: Styled) => Region | undefined;

type Point = readonly [number, number];

const POINTS_ON_A_CURVE = 16;
const NOT_GEOMETRY = /^(fill|stroke|filter|mask|clip-path|marker-.*)$/;

/** By de Casteljau's rule, for a Bézier curve of any degree. */
function pointOn(controls: readonly Point[], t: number): Point {
  if (controls.length === 1) return controls[0];
  const between = ([x, y]: Point, index: number): Point => [
    x * t + controls[index][0] * (1 - t),
    y * t + controls[index][1] * (1 - t),
  ];
  return pointOn(controls.slice(1).map(between), t);
}

/** Of the library's plain form of a drawing: groups, and paths with absolute lines and curves. */
function* pointsOf({ attributes, children }: Element, outer: Matrix): Generator<Point> {
  const matrix = multiply(outer, parseTransform(attributes.get('transform')) ?? IDENTITY);
  const [a, b, c, d, e, f] = matrix;
  let last: Point = [0, 0];
  for (const [, command, list] of attributes.get('d')?.matchAll(/([MLQC])([^MLQCZ]+)/g) ?? []) {
    const points = [...list.matchAll(/(?:^|\s)(\S+) (\S+)/g)].map(([, x, y]): Point => [
      a * +x + c * +y + e,
      b * +x + d * +y + f,
    ]);
    for (let step = 1; 'QC'.includes(command) && step < POINTS_ON_A_CURVE; step++)
      yield pointOn([last, ...points], step / POINTS_ON_A_CURVE);
    yield (last = points[points.length - 1]);
  }
  for (const child of children.filter(isElement)) if (child.name !== 'defs') yield* pointsOf(child, matrix);
}

function boxAround(points: Iterable<Point>): Region | undefined {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points)
    [left, top, right, bottom] = [
      Math.min(left, x),
      Math.min(top, y),
      Math.max(right, x),
      Math.max(bottom, y),
    ];
  return left <= right ? { x: left, y: top, width: right - left, height: bottom - top } : undefined;
}

const bare = ({ name, attributes, children }: Element): Element => ({
  name: name === 'image' ? 'rect' : name,
  attributes: new Map([...attributes].filter(([key]) => !NOT_GEOMETRY.test(key))),
  children: children.map((child) => (isElement(child) ? bare(child) : child)),
});

/** Has the library turn the element into paths. Its own boxes would take in their control points. */
export function measurer(resvg: Resvg, fonts: DrawingFonts, budget: Budget): Measure {
  const known = new Map<Styled, Region | undefined>();
  return (target) => {
    if (known.has(target) || allIn(target).some(({ name }) => name === 'use')) return known.get(target);
    const shape = bare(target);
    shape.attributes.delete('transform');
    const { width, height } = target.viewport;
    const markup = serialise(
      element('svg', { width, height, 'font-size': target.values['font-size'] }, [shape]),
    );
    budget.spend(markup.length);
    const plain = resvg.simplify(markup, markup.includes('<text') ? fonts.files() : []);
    return known.set(target, boxAround(pointsOf(parseDocument(plain), IDENTITY))).get(target);
  };
}
