import { NORMAL_WIDTH } from './face.js';
import { genericFamilies, keyOf, SANS, similarFamilies, twinFamilies } from './families.js';
import { installedFaces, type Face } from './installed.js';

/** What CSS's font properties ask for. */
export interface FontRequest {
  readonly families: readonly string[];
  readonly weight: number;
  readonly italic: boolean;
  /** From 1, ultra-condensed, to 9. */
  readonly width?: number;
}

export interface Run {
  text: string;
  readonly face: Face;
}

export interface Runs {
  readonly runs: readonly Run[];
  /** False if some character is in no font. */
  readonly complete: boolean;
}

/** A character with the marks, modifiers and joined emoji that must come from the same font. */
const CLUSTER =
  /.(?:[\p{M}\p{Emoji_Modifier}\u{e0020}-\u{e007f}]|\u200c|\u200d\p{Extended_Pictographic}?){0,30}/gsu;
const EMOJI = /^\p{Emoji_Presentation}(?!\ufe0e)|\ufe0f/u;
const INVISIBLE = /[\p{Default_Ignorable_Code_Point}\p{Cc}\u2028\u2029]/gu;
const PRIVATE_USE = /^\p{Co}/u;
/** A letter of one script. Any other character, such as a comma or a digit, may be in the fonts of many. */
const LETTER = /(?!\p{sc=Common})\p{L}/u;

/** For marks with no letter beside them: a letter of the script that uses them most. */
const HOME_LETTERS: readonly (readonly [RegExp, string])[] = [
  [/^[\p{scx=Han}\p{scx=Hiragana}\u3000-\u303f\ufe10-\ufe1f\ufe30-\ufe6f\uff00-\uffef]/u, '\u4e00'],
  [/^[\u0600-\u06ff]/, '\u0628'],
  [/^[\u0900-\u097f]/, '\u0915'],
];

/** Smaller is nearer. As in CSS, width counts first, then slant; from 501 up, a weight leans to the bolder. */
function distance(face: Face, { weight, italic, width = NORMAL_WIDTH }: FontRequest): number {
  const wrongSide = weight > 500 ? face.weight < weight : face.weight > (weight < 400 ? weight : 500);
  return (
    1e5 * Math.abs(face.width - width) +
    1e4 * Number((face.slant !== 'normal') !== italic) +
    1e3 * Number(wrongSide) +
    Math.abs(face.weight - weight)
  );
}

const least = (faces: readonly Face[], cost: (face: Face) => number): Face | undefined =>
  faces.reduce<Face | undefined>((best, face) => (best && cost(best) <= cost(face) ? best : face), undefined);

export const byNearness = (faces: readonly Face[], request: FontRequest): Face[] =>
  faces.toSorted((a, b) => distance(a, request) - distance(b, request));

const nearest = (faces: readonly Face[], request: FontRequest): Face[] =>
  byNearness(faces, request).slice(0, 1);

const codePointsOf = (text: string): number[] =>
  [...text.replaceAll(INVISIBLE, '')].map((one) => one.codePointAt(0) ?? 0);

const hasAll = (face: Face, codePoints: readonly number[]): boolean =>
  codePoints.every((codePoint) => face.covers(codePoint));

/** The order in which fonts that nobody asked for are tried. */
const fallbackRank = ({ family, colour }: Face): number =>
  colour ? 3 : SANS.includes(family) ? 1 : family.startsWith('Noto Sans') ? 0 : 2;

const bestFallback = (faces: readonly Face[], request: FontRequest): Face | undefined =>
  least(faces, (face) => 1e7 * fallbackRank(face) + distance(face, request));

/** Gives the first letter from an index on. The indexes must not go back, so that the text is searched once. */
function letterFinder(text: string): (from: number) => string | undefined {
  let [index, letter]: [number, string | undefined] = [-1, undefined];
  return (from) => {
    if (index < from) {
      const match = LETTER.exec(text.slice(from));
      [index, letter] = [from + (match?.index ?? Infinity), match?.[0]];
    }
    return letter;
  };
}

interface Choice {
  readonly face?: Face;
  /** Whether it is a mark that the requested fonts lack, which should match the letters beside it. */
  readonly follows?: boolean;
}

function addTo(index: Map<string, Face[]>, name: string, face: Face): void {
  index.set(keyOf(name), [...(index.get(keyOf(name)) ?? []), face]);
}

/** Chooses among faces, as a browser does. They must include a sans-serif, as ours is. */
export class FontSet {
  private readonly families = new Map<string, Face[]>();
  private readonly singles = new Map<string, Face[]>();

  constructor(private readonly faces: readonly Face[]) {
    for (const face of faces) {
      addTo(this.families, face.family, face);
      for (const name of face.names) addTo(this.singles, name, face);
    }
  }

  /** The names of the families, in lower case and without spaces. */
  get familyKeys(): string[] {
    return [...this.families.keys()];
  }

  /** Whether a font has this very name. */
  has(name: string): boolean {
    return this.families.has(keyOf(name)) || this.singles.has(keyOf(name));
  }

  /** Whether a font has this name or stands for it. */
  knows(name: string): boolean {
    return this.facesFor(name).length > 0;
  }

  /** Cuts text where its font must change. `first` are faces to try before the request's own. */
  runsOf(text: string, request: FontRequest, first: readonly Face[] = []): Runs {
    const stack = [...first, ...this.stackFor(request)];
    const choices = new Map<string, Choice>();
    const choose = (cluster: string): Choice => {
      const choice = choices.get(cluster) ?? this.choiceFor(cluster, stack, request);
      choices.set(cluster, choice);
      return choice;
    };
    const letterFrom = letterFinder(text);
    const runs: Run[] = [];
    let complete = true;
    let letterBefore: string | undefined;
    for (const { 0: cluster, index } of text.matchAll(CLUSTER)) {
      const choice = choose(cluster);
      complete &&= choice.face !== undefined || cluster.trim() === '';
      const neighbour = (choice.follows ? [letterBefore, letterFrom(index)] : [])
        .map((letter) => (letter === undefined ? undefined : choose(letter).face))
        .find((face) => face && hasAll(face, codePointsOf(cluster)));
      if (LETTER.test(cluster)) letterBefore = cluster;
      const face = neighbour ?? choice.face ?? stack[0];
      const last = runs.at(-1);
      if (last && (last.face === face || cluster.replaceAll(INVISIBLE, '') === '')) last.text += cluster;
      else runs.push({ text: cluster, face });
    }
    return { runs, complete };
  }

  /** For a library that takes one face for a whole text: the one without colours that has the most of its characters. */
  faceForAll(text: string, request: FontRequest): Face {
    const codePoints = [...new Set(codePointsOf(text))];
    const stack = this.stackFor(request).filter(({ colour }) => !colour);
    const asked = stack.find((face) => hasAll(face, codePoints));
    if (asked) return asked;
    const faces = this.faces.filter(({ colour }) => !colour);
    const counts = faces.map((face) => codePoints.filter((codePoint) => face.covers(codePoint)).length);
    const most = Math.max(...counts);
    const fullest = faces.filter((_, index) => counts[index] === most);
    return stack.find((face) => fullest.includes(face)) ?? bestFallback(fullest, request) ?? stack[0];
  }

  /** The faces to try in turn. Never empty. */
  stackFor(request: FontRequest): Face[] {
    const named = request.families.flatMap((name) => nearest(this.facesFor(name), request));
    const similar = named.length > 0 ? [] : this.firstOf(similarFamilies(request.families[0] ?? ''));
    return [...named, ...nearest(similar, request), ...nearest(this.facesFor('sans-serif'), request)];
  }

  /** The first of these families that the operator has, or else the first that is installed. */
  private firstOf(names: readonly string[]): readonly Face[] {
    const families = names.map((name) => this.families.get(keyOf(name)) ?? []);
    const operators = families.find((faces) => faces.some((face) => face.fromOperator));
    return operators ?? families.find((faces) => faces.length > 0) ?? [];
  }

  private facesFor(name: string): readonly Face[] {
    const generic = genericFamilies(name);
    if (generic.length > 0) return this.firstOf(generic);
    return (
      this.families.get(keyOf(name)) ?? this.singles.get(keyOf(name)) ?? this.firstOf(twinFamilies(name))
    );
  }

  private choiceFor(cluster: string, stack: readonly Face[], request: FontRequest): Choice {
    const codePoints = codePointsOf(cluster);
    const covers = (face: Face): boolean => hasAll(face, codePoints);
    const emoji =
      EMOJI.test(cluster) && [...stack, ...this.faces].find((face) => face.colour && covers(face));
    const asked = emoji || stack.find(covers);
    // Another font's private characters are other pictures.
    if (asked || PRIVATE_USE.test(cluster)) return { face: asked };
    const faces = this.faces.filter(covers);
    if (LETTER.test(cluster)) return { face: bestFallback(faces, request) };
    const home = codePointsOf(HOME_LETTERS.find(([marks]) => marks.test(cluster))?.[1] ?? '');
    const atHome = faces.filter((face) => hasAll(face, home));
    return { face: bestFallback(atHome.length > 0 ? atHome : faces, request), follows: true };
  }
}

const sets = new Map<string, FontSet>();

/** The installed fonts, with those in the operator's folders first. */
export function installedFonts(folders: readonly string[]): FontSet {
  const key = folders.join('\0');
  const set = sets.get(key) ?? new FontSet(installedFaces(folders));
  sets.set(key, set);
  return set;
}
