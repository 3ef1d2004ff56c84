import { installedFonts, type FontSet, type Runs } from '../../fonts/font-set.js';
import {
  SOFT_HYPHEN,
  withHyphens,
  withoutIdleHyphens,
  withWordBreaks,
  ZERO_WIDTH_SPACE,
} from '../../fonts/line-breaks.js';
import { directionOf, type Box, type Measured, type Style, type Typesetter } from '../../fonts/typesetter.js';
import type { Lettering, Paragraph } from './lettering.js';

// Runs isolated.

export const container = (style: Style, ...children: Box[]): Box => ({ type: 'container', style, children });

/** A paragraph with no letter, such as a price, has the direction of the whole text. */
export const paragraphsOf = (whole: string): Paragraph[] =>
  whole.split('\n').map((text) => ({
    // An empty block would have no height.
    text: withWordBreaks(withoutIdleHyphens(text)) || ZERO_WIDTH_SPACE,
    direction: directionOf(/\p{L}/u.test(text) ? text : whole),
  }));

/** Sets paragraphs in the font of one `text` operation. */
export class ParagraphSetter {
  private readonly fonts: FontSet;
  /** By a paragraph's text, since shrinking sets it at many sizes. */
  private readonly runs = new Map<string, Runs>();

  constructor(
    private readonly lettering: Lettering,
    private readonly typesetter: Typesetter,
  ) {
    this.fonts = installedFonts(lettering.fonts);
  }

  /** False if a character is in no font, or none of the families is installed. */
  canDraw(paragraphs: readonly Paragraph[]): boolean {
    return (
      paragraphs.every(({ text }) => this.runsOf(text).complete) &&
      this.lettering.families.some((name) => this.fonts.knows(name))
    );
  }

  /** Emoji have colours of their own, so they take an opacity apart from the style's colour. */
  async box(paragraphs: readonly Paragraph[], style: Style, emojiOpacity = 1): Promise<Box> {
    const { lettering, typesetter } = this;
    const { weight, italic, align, leading, wrap } = lettering;
    const font = {
      fontFamily: await typesetter.familyOf(this.fonts.stackFor(lettering)[0]),
      fontWeight: weight,
      fontStyle: italic ? 'italic' : 'normal',
      textAlign: align ?? 'start',
      lineHeight: leading === undefined ? 'normal' : String(leading),
      whiteSpace: wrap ? 'pre-wrap' : 'pre',
      overflowWrap: 'break-word',
    };
    const blocks: Box[] = [];
    for (const { text, direction } of paragraphs) {
      const spans = await typesetter.spans(this.runsOf(text).runs, emojiOpacity);
      blocks.push(container({ display: 'block', direction }, ...spans));
    }
    return container({ display: 'block', ...font, ...style }, ...blocks);
  }

  /** The result has a child for each paragraph. */
  async measure(paragraphs: readonly Paragraph[], style: Style): Promise<Measured> {
    return this.typesetter.measure(await this.box(paragraphs, style));
  }

  /** Settles where the lines break at soft hyphens, and puts real ones there. */
  async hyphenated(
    paragraphs: readonly Paragraph[],
    fontSize: number,
    width: number,
    style?: Style,
  ): Promise<readonly Paragraph[]> {
    if (!paragraphs.some(({ text }) => text.includes(SOFT_HYPHEN))) return paragraphs;
    const linesAt = async (measure: number): Promise<string[][]> => {
      const { children } = await this.measure(paragraphs, { ...style, fontSize, width: measure });
      return children.map(({ runs }) => runs.map(({ text }) => text));
    };
    const hyphen = await this.measure([{ text: '-', direction: 'ltr' }], { fontSize });
    const [full, narrow] = [await linesAt(width), await linesAt(Math.max(width - hyphen.width, 1))];
    return paragraphs.map((paragraph, index) => {
      // The narrower lines leave room for their hyphens.
      const needsHyphen = full[index].some((line) => line.endsWith(SOFT_HYPHEN));
      return { ...paragraph, text: withHyphens(paragraph.text, needsHyphen ? narrow[index] : []) };
    });
  }

  private runsOf(text: string): Runs {
    const runs = this.runs.get(text) ?? this.fonts.runsOf(text, this.lettering);
    this.runs.set(text, runs);
    return runs;
  }
}
