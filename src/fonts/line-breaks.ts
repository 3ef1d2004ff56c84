// What the typesetter's line breaking lacks: words in scripts that have no spaces, and a visible soft hyphen.

export const ZERO_WIDTH_SPACE = '\u200b';
export const SOFT_HYPHEN = '\u00ad';

/** In pieces, since Node 20 copies the whole text for each word that it finds. */
const WITHOUT_SPACES = /[\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]{2,2000}/gu;

let segmenter: Intl.Segmenter | undefined;

/** Lets lines of Thai, Lao, Khmer and Burmese break between words, which takes a dictionary. */
export const withWordBreaks = (text: string): string =>
  text.replaceAll(WITHOUT_SPACES, (words) => {
    segmenter ??= new Intl.Segmenter('th', { granularity: 'word' });
    return Array.from(segmenter.segment(words), ({ segment, index, isWordLike }) =>
      index > 0 && isWordLike ? ZERO_WIDTH_SPACE + segment : segment,
    ).join('');
  });

/** Puts a hyphen and a line feed for each soft hyphen that ends one of `lines`, which are the text as it was set. The others go. */
export function withHyphens(text: string, lines: readonly string[]): string {
  const endsLine = lines.flatMap((line) => {
    const following = line.split(SOFT_HYPHEN).slice(1);
    return following.map((rest, index) => rest === '' && index === following.length - 1);
  });
  let count = 0;
  return text.replaceAll(SOFT_HYPHEN, () => (endsLine[count++] ? '-\n' : ''));
}

/** Leaves only the soft hyphens that are inside a word, one at each place. */
export const withoutIdleHyphens = (text: string): string =>
  text.replaceAll(/(?<![\p{L}\p{M}\p{N}])\u00ad|\u00ad(?![\p{L}\p{N}])/gu, '');
