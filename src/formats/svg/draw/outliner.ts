import { Typesetter, type Box, type Style } from '../../../fonts/typesetter.js';
import type { Heap } from '../../../image/heap.js';
import type { Size } from '../../../image/picture.js';
import { allIn, isElement, parseDocument, type Element } from '../tree.js';
import { lengthOf } from '../viewport.js';
import type { DrawingFonts } from './fonts.js';
import type { Styled } from './styles.js';

/** A piece of text as shapes, with its baseline starting at the origin. */
export interface Line {
  readonly outline: Styled;
  readonly width: number;
}

/** Lines are set at one large size and then scaled, as the typesetter rounds to pixels. */
const LINE_FONT_SIZE = 128;
const BASELINE = 4 * LINE_FONT_SIZE;

/** Stands for the text's own paint. */
const PLACEHOLDER = '#010203';

/** The rest of a call's memory is for the document, and for resvg. */
const TYPESETTER_SHARE = 1 / 2;

/** Turns the text of one drawing into shapes, with the typesetter. */
export class Outliner {
  private count = 0;

  constructor(
    private readonly fonts: DrawingFonts,
    private readonly heap: Heap,
  ) {}

  withTypesetter<Result>(work: (typesetter: Typesetter) => Promise<Result>): Promise<Result> {
    return Typesetter.use(this.heap, { share: TYPESETTER_SHARE }, work);
  }

  /** Inline text in the font of `owner`. */
  async inline(text: string, owner: Styled, typesetter: Typesetter): Promise<Box[]> {
    return typesetter.spans(this.fonts.runsOf(text, owner));
  }

  async fontStyle(
    owner: Styled,
    typesetter: Typesetter,
    fontSize = Number(owner.values['font-size']),
  ): Promise<Style> {
    const { weight, italic } = this.fonts.requestOf(owner);
    const ownSize = Number(owner.values['font-size']);
    return {
      fontFamily: await typesetter.familyOf(this.fonts.runsOf(' ', owner)[0].face),
      fontSize,
      fontWeight: weight,
      fontStyle: italic ? 'italic' : 'normal',
      letterSpacing:
        ((lengthOf(owner.values['letter-spacing'], ownSize, ownSize) ?? 0) * fontSize) / (ownSize || 1),
      direction: owner.values.direction,
      textDecorationLine:
        /underline|line-through|overline/.exec(owner.attributes.get('text-decoration') ?? '')?.[0] ?? 'none',
    };
  }

  /** A group with the shapes of `box`, and the width that they take. */
  async shapes(box: Box, owner: Styled, typesetter: Typesetter, size?: Size): Promise<Line> {
    const root = parseDocument(await typesetter.outlines(box, size));
    const prefix = `scanline-text-${this.count++}-`;
    const adopt = ({ name, attributes, children }: Element): Styled => {
      for (const [key, value] of attributes)
        attributes.set(
          key,
          key === 'id' ? prefix + value : value.replace(key === 'href' ? /^#/ : /^url\(#/, `$&${prefix}`),
        );
      return { ...owner, name, attributes, children: children.filter(isElement).map(adopt) };
    };
    const width = Number(root.attributes.get('width'));
    return { outline: adopt({ name: 'g', attributes: new Map(), children: root.children }), width };
  }

  line(text: string, owner: Styled): Promise<Line> {
    return this.withTypesetter(async (typesetter) => {
      // An empty inline block stands on the baseline, so a tall one says where that is.
      const strut: Box = {
        type: 'container',
        style: { display: 'inline-block', width: 0, height: BASELINE },
        children: [],
      };
      const font = await this.fontStyle(owner, typesetter, LINE_FONT_SIZE);
      const style = { ...font, display: 'block', whiteSpace: 'pre', color: PLACEHOLDER };
      const children = [strut, ...(await this.inline(text, owner, typesetter))];
      const { outline, width } = await this.shapes({ type: 'container', style, children }, owner, typesetter);
      const scale = Number(owner.values['font-size']) / LINE_FONT_SIZE || 1e-9;
      const strokeWidth = lengthOf(owner.values['stroke-width'], 0, scale * LINE_FONT_SIZE) ?? 1;
      for (const { attributes } of allIn(outline)) {
        if (attributes.get('fill') === PLACEHOLDER) attributes.delete('fill');
        if (attributes.get('stroke') === PLACEHOLDER) attributes.set('stroke', owner.values.fill);
      }
      outline.attributes.set('transform', `scale(${scale}) translate(0 ${-BASELINE})`);
      outline.attributes.set('stroke-width', String(strokeWidth / scale)).set('fill-rule', 'nonzero');
      return { outline: { ...outline, attributes: new Map(), children: [outline] }, width: width * scale };
    });
  }
}
