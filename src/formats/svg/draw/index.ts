import type { Heap } from '../../../image/heap.js';
import { wholeOf } from '../../../image/picture.js';
import { Budget } from '../budget.js';
import { mapping, multiply, type Matrix } from '../css/transform.js';
import type { Drawn, DrawRequest, Made } from '../protocol.js';
import { allIn, isElement, parseDocument, serialise, textIn } from '../tree.js';
import { exactSize, lengthOf } from '../viewport.js';
import { measurer, type Measure } from './bounds.js';
import { DrawingFonts, readOwnFaces } from './fonts.js';
import { framed, resolveTransform, suitLibrary, viewBoxMatrix } from './frame.js';
import { drawLabel } from './labels.js';
import { Outliner } from './outliner.js';
import { Pictures } from './pictures.js';
import { withResvg } from './resvg.js';
import { traceScales } from './scales.js';
import { applyStyles, type Styled } from './styles.js';
import { prepareText } from './text.js';

/** While the library measures shapes, the trees are held beside it and still grow. */
const MEASURING = { share: 1 / 2 };
const DRAWING_SHARE = 7 / 8;

/** Turns all text and labels into what the library can draw, and says whether it could. */
async function prepareWords(parent: Styled, fonts: DrawingFonts, outliner: Outliner): Promise<boolean> {
  let complete = true;
  // Of a switch, only the first child that can be drawn is.
  const chooses = parent.name === 'switch';
  const children = parent.children.filter(isElement);
  for (const child of children) {
    if (child.name === 'text')
      await prepareText(child, fonts, parent.name === 'clipPath' ? undefined : outliner);
    else if (child.name === 'foreignObject') {
      const hasFallback = chooses && child !== children.at(-1);
      complete = ((await drawLabel(child, outliner, hasFallback)) || hasFallback) && complete;
    } else if (child.name === 'flowRoot') complete &&= textIn(child).trim() === '';
    else complete = (await prepareWords(child, fonts, outliner)) && complete;
    if (!chooses || child.name === 'foreignObject') continue;
    Object.assign(parent, { name: 'g', children: [child] });
    break;
  }
  return complete;
}

const keepsStrokeWidth = ({ attributes }: Styled): boolean =>
  attributes.get('vector-effect') === 'non-scaling-stroke';

/** `matrix` leads to the drawing's CSS pixels. */
function unscaleStroke({ attributes, values }: Styled, [a, b, c, d]: Matrix): void {
  const width = (lengthOf(values['stroke-width']) ?? 1) / Math.sqrt(Math.abs(a * d - b * c));
  if (Number.isFinite(width)) attributes.set('stroke-width', String(width));
}

const isMeasured = (element: Styled): boolean =>
  element.attributes.get('transform-box') === 'fill-box' || keepsStrokeWidth(element);

/** A document in the part of SVG that the library knows. */
interface Rewritten {
  readonly markup: string;
  readonly fontFiles: Uint8Array[];
  readonly complete: boolean;
}

async function rewrite(
  text: string,
  request: DrawRequest,
  heap: Heap,
): Promise<Rewritten | Exclude<Drawn, Made>> {
  const { window, size } = request;
  const budget = new Budget(text.length);
  const source = parseDocument(text);
  const exact = exactSize(source.attributes);
  const styled = applyStyles(source, budget);
  const { root } = styled;
  const fonts = new DrawingFonts(request.fonts, await readOwnFaces(styled.fontFaces));
  let complete = await prepareWords(root, fonts, new Outliner(fonts, heap));

  const elements = allIn(root).slice(1);
  const pictures = new Pictures(elements);
  function place(measure: Measure): void {
    for (const inner of elements.toReversed()) complete = resolveTransform(inner, measure) && complete;
    if (pictures.count === 0 && !elements.some(keepsStrokeWidth)) return;
    const toCss = viewBoxMatrix(root, exact);
    traceScales(root, measure, budget, (found, matrix) => {
      if (keepsStrokeWidth(found)) unscaleStroke(found, multiply(toCss, matrix));
      if (found.name === 'image')
        pictures.drawnWith(found, multiply(mapping(window, wholeOf(size)), toCss, matrix));
    });
  }
  if (pictures.count === 0 && !elements.some(isMeasured)) place(() => undefined);
  else await withResvg(heap, MEASURING, (resvg) => place(measurer(resvg, fonts, budget)));
  if (pictures.count > 0 && !request.pictures) return { wanted: pictures.wanted() };
  pictures.insert(request.pictures ?? []);

  elements.forEach(suitLibrary);
  return {
    markup: serialise(framed(root, exact, window, size)),
    fontFiles: fonts.files(),
    complete: complete && !styled.incomplete && !fonts.incomplete && !pictures.incomplete,
  };
}

/** The trees are garbage by the time that the library draws, so it can have their room. */
export async function drawDocument(text: string, request: DrawRequest, heap: Heap): Promise<Drawn> {
  const rewritten = await rewrite(text, request, heap);
  if ('wanted' in rewritten) return rewritten;
  const { markup, fontFiles, complete } = rewritten;
  const portion = { share: DRAWING_SHARE, aside: 4 * request.size.width * request.size.height };
  return { data: await withResvg(heap, portion, (resvg) => resvg.render(markup, fontFiles)), complete };
}
