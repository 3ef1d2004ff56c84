import type { TextField, TextMetadata } from '../../image/header.js';
import { addText, decodeText, KEYWORDS, splitComment, textEntries } from '../../metadata/comments.js';

/** Starts a comment that carries on the one before it, with no line break between them. */
const CONTINUATION = '+ ';

/** Netpbm's own programs read a PAM header in lines of at most 255 bytes. A character takes up to 4. */
const PAM_LINE = /[ -~]{61,230}|.{1,60}/gsu;

/** One comment line for each line of each field. */
export function commentLines(text: TextMetadata, pam: boolean): string[] {
  return textEntries(text).flatMap(([field, value]) =>
    value.split(/\r\n?|\n/).flatMap((line) => {
      const comment = `${KEYWORDS[field]}: ${line.replaceAll('\0', ' ')}`;
      const pieces = (pam && comment.match(PAM_LINE)) || [comment];
      return pieces.map((piece, index) => `#${index > 0 ? CONTINUATION : ' '}${piece}`);
    }),
  );
}

/** Gives a function that adds each comment of a file to `text`. One with no keyword goes on from the line before it. */
export function commentReader(text: TextMetadata): (comment: Uint8Array, adjoins: boolean) => void {
  let latest: TextField | undefined;
  return (bytes, adjoins) => {
    const comment = decodeText(bytes).replace(/\r$/, '');
    if (latest && comment.startsWith(CONTINUATION)) {
      text[latest] += comment.slice(CONTINUATION.length);
      return;
    }
    const bare = comment.replace(/^ /, '');
    const [field, value] = splitComment(bare) ?? [(adjoins && latest) || 'comment', bare];
    latest = field;
    addText(text, field, value);
  };
}
