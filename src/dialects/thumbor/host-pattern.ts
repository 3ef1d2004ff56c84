// An operator's regular expression, for a client's host name. V8 can take years over `(\w+\.?)+\.com`, and linear
// engines have no lookahead. This matcher backtracks as V8 does, but never tries the same thing twice.
import { createRequire } from 'node:module';
import type * as Regexpp from '@eslint-community/regexpp';
import type { AST } from '@eslint-community/regexpp';

/** The longest name that DNS has. */
const MAX_HOST_LENGTH = 253;

/** A match is given up after this many tries. Without lookarounds and backreferences, each choice has one for each character. */
const MAX_TRIES = 10_000;

/** Places in the host: where groups began and ended, and where repeats began. Kept only for backreferences. */
type Marks = readonly (number | undefined)[];

interface Run {
  readonly host: string;
  readonly tried: Map<Matcher, Set<number | string>>;
  readonly budget: { tries: number };
}

/** Matches all the rest of the pattern from `at`. Undefined if it cannot. */
type Matcher = (at: number, marks: Marks, run: Run) => Marks | undefined;

/** A lookbehind is matched backwards. */
type Direction = 1 | -1;

const CLASSES = { any: /./, digit: /\d/, space: /\s/, word: /\w/ };

const accept: Matcher = (_at, marks) => marks;

const either =
  (choices: readonly Matcher[]): Matcher =>
  (at, marks, run) => {
    for (const choice of choices) {
      const found = choice(at, marks, run);
      if (found) return found;
    }
    return undefined;
  };

/** For where several ways meet. A second try from the same place would fail as the first did. */
const once =
  (matcher: Matcher): Matcher =>
  (at, marks, run) => {
    // Marks are copied and compared, so each counts as a try too.
    run.budget.tries -= 1 + marks.length;
    if (run.budget.tries < 0) return undefined;
    const key = marks.length === 0 ? at : `${at} ${marks.join()}`;
    const tried = run.tried.get(matcher) ?? new Set();
    if (tried.has(key)) return undefined;
    run.tried.set(matcher, tried.add(key));
    return matcher(at, marks, run);
  };

function admits(node: AST.Node, character: string): boolean {
  const code = character.charCodeAt(0);
  if (node.type === 'Character') return code === node.value;
  if (node.type === 'CharacterClassRange') return code >= node.min.value && code <= node.max.value;
  if (node.type === 'CharacterClass')
    return node.elements.some((item) => admits(item, character)) !== node.negate;
  if (node.type !== 'CharacterSet' || node.kind === 'property') return false;
  return CLASSES[node.kind].test(character) !== (node.kind !== 'any' && node.negate);
}

function holds(node: AST.BoundaryAssertion, host: string, at: number): boolean {
  if (node.kind !== 'word') return at === (node.kind === 'start' ? 0 : host.length);
  return (CLASSES.word.test(host.charAt(at - 1)) !== CLASSES.word.test(host.charAt(at))) !== node.negate;
}

class Compiler {
  /** The nodes that have marks: two each, for a start and an end. */
  private readonly marked: AST.Node[];

  constructor(references: readonly AST.Backreference[]) {
    const groups = references.flatMap(({ resolved }) => resolved);
    this.marked = [...new Set(groups)];
  }

  alternatives(alternatives: readonly AST.Alternative[], next: Matcher, direction: Direction): Matcher {
    const rest = alternatives.length > 1 ? once(next) : next;
    return either(
      alternatives.map(({ elements }) =>
        (direction > 0 ? elements.toReversed() : elements).reduce(
          (after, element) => this.element(element, after, direction),
          rest,
        ),
      ),
    );
  }

  private element(node: AST.Element, next: Matcher, direction: Direction): Matcher {
    switch (node.type) {
      case 'Group':
      case 'CapturingGroup':
        return this.group(node, next, direction);
      case 'Quantifier':
        return this.repeat(node, next, direction);
      case 'Backreference':
        return this.backreference(node, next, direction);
      case 'Assertion':
        if (node.kind === 'lookahead' || node.kind === 'lookbehind') return this.lookaround(node, next);
        return (at, marks, run) => (holds(node, run.host, at) ? next(at, marks, run) : undefined);
      default:
        return (at, marks, run) => {
          const character = run.host.charAt(direction > 0 ? at : at - 1);
          return character && admits(node, character) ? next(at + direction, marks, run) : undefined;
        };
    }
  }

  private group(node: AST.Group | AST.CapturingGroup, next: Matcher, direction: Direction): Matcher {
    const slot = 2 * this.marked.indexOf(node);
    if (slot < 0) return this.alternatives(node.alternatives, next, direction);
    const [first, last] = direction > 0 ? [slot, slot + 1] : [slot + 1, slot];
    return marking(first, this.alternatives(node.alternatives, marking(last, next), direction));
  }

  private backreference({ resolved }: AST.Backreference, next: Matcher, direction: Direction): Matcher {
    const slot = 2 * this.marked.indexOf([resolved].flat()[0]);
    return (at, marks, run) => {
      const [start, end] = [marks[slot], marks[slot + 1]];
      const text = start === undefined || end === undefined ? '' : run.host.slice(start, end);
      const isThere = direction > 0 ? run.host.startsWith(text, at) : run.host.endsWith(text, at);
      return isThere ? next(at + direction * text.length, marks, run) : undefined;
    };
  }

  private lookaround(node: AST.LookaroundAssertion, next: Matcher): Matcher {
    const inner = this.alternatives(node.alternatives, accept, node.kind === 'lookahead' ? 1 : -1);
    return (at, marks, run) => {
      const found = inner(at, marks, { ...run, tried: new Map() });
      return (found === undefined) === node.negate ? next(at, found ?? marks, run) : undefined;
    };
  }

  private repeat(node: AST.Quantifier, next: Matcher, direction: Direction): Matcher {
    const exit = once(next);
    const optional = (after: Matcher): Matcher => {
      const turn = this.turn(node, after, direction, true);
      return once(either(node.greedy ? [turn, exit] : [exit, turn]));
    };
    let rest = exit;
    if (node.max - node.min >= MAX_HOST_LENGTH) {
      const loop: Matcher = optional((at, marks, run) => loop(at, marks, run));
      rest = loop;
    } else for (let count = node.min; count < node.max; count++) rest = optional(rest);
    for (let count = 0; count < node.min; count++) rest = this.turn(node, rest, direction, false);
    return rest;
  }

  /** One turn of a repeat. It forgets the groups within it, and an optional turn may not be empty. */
  private turn(node: AST.Quantifier, next: Matcher, direction: Direction, isOptional: boolean): Matcher {
    const within = this.marked.map(({ start, end }) => start >= node.start && end <= node.end);
    if (!within.includes(true)) return this.element(node.element, next, direction);
    if (!this.marked.includes(node)) this.marked.push(node);
    const slot = 2 * this.marked.indexOf(node);
    const ending: Matcher = (at, marks, run) =>
      isOptional && at === marks[slot] ? undefined : next(at, marks, run);
    const body = marking(slot, this.element(node.element, ending, direction));
    return (at, marks, run) =>
      body(
        at,
        marks.map((mark, index) => (within[index >> 1] ? undefined : mark)),
        run,
      );
  }
}

function marking(slot: number, next: Matcher): Matcher {
  return (at, marks, run) => next(at, Object.assign([...marks], { [slot]: at }), run);
}

/** Whether a whole host name matches `pattern`, which has JavaScript's syntax. Throws if it is not valid. */
export function hostPattern(pattern: string): (host: string) => boolean {
  // Few set-ups have a pattern, so the parser is loaded only here.
  const regexpp = createRequire(import.meta.url)('@eslint-community/regexpp') as typeof Regexpp;
  const tree = new regexpp.RegExpParser({ ecmaVersion: 2024 }).parsePattern(`^(?:${pattern})$`);
  const references: AST.Backreference[] = [];
  regexpp.visitRegExpAST(tree, { onBackreferenceEnter: (node) => references.push(node) });
  const matcher = new Compiler(references).alternatives(tree.alternatives, accept, 1);
  return (host) => {
    const run: Run = { host, tried: new Map(), budget: { tries: MAX_TRIES } };
    // A negative lookaround that was given up has not failed, so no answer counts after that.
    return host.length <= MAX_HOST_LENGTH && matcher(0, [], run) !== undefined && run.budget.tries >= 0;
  };
}
