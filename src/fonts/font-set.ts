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

  /** Whether a font has this name or stands for it. */
  knows(name: string): boolean {
    return this.facesFor(name).length > 0;
  }

  /** Cuts text where its font must change. `first` are faces to try before the request's own. */
  runsOf(text: string, request: FontRequest, first: readonly Face[] = []): Runs {
    const stack = [...first, ...this.stackFor(request)];
    const chosen = new Map<string, Face | undefined>();
    const runs: Run[] = [];
    let complete = true;
    for (const [cluster] of text.matchAll(CLUSTER)) {
      if (!chosen.has(cluster)) chosen.set(cluster, this.faceFor(cluster, stack, request));
      complete &&= chosen.get(cluster) !== undefined || cluster.trim() === '';
      const face = chosen.get(cluster) ?? stack[0];
      const last = runs.at(-1);
      if (last && (last.face === face || cluster.replaceAll(INVISIBLE, '') === '')) last.text += cluster;
      else runs.push({ text: cluster, face });
    }
    return { runs, complete };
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

  private faceFor(cluster: string, stack: readonly Face[], request: FontRequest): Face | undefined {
    const codePoints = [...cluster.replaceAll(INVISIBLE, '')].map((one) => one.codePointAt(0) ?? 0);
    const covers = (face: Face): boolean => codePoints.every((codePoint) => face.covers(codePoint));
    const emoji =
      EMOJI.test(cluster) && [...stack, ...this.faces].find((face) => face.colour && covers(face));
    const asked = emoji || stack.find(covers);
    // Another font's private characters are other pictures.
    if (asked || PRIVATE_USE.test(cluster)) return asked;
    const strangeness = ({ family, colour }: Face): number =>
      colour ? 3 : SANS.includes(family) ? 1 : family.startsWith('Noto Sans') ? 0 : 2;
    return least(this.faces.filter(covers), (face) => 1e7 * strangeness(face) + distance(face, request));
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
