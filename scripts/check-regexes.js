// Fails unless recheck proves every regular expression in the given folders linear in the length of its input.
import { readFileSync } from 'node:fs';
import { check } from 'recheck';
import ts from 'typescript';
import { sourcesIn } from './stale.js';

/** Only the automaton proves anything. Nothing is timed, so the verdict does not depend on the machine's load. */
const PROOF = { checker: 'automaton', timeout: null, attackTimeout: null, recallTimeout: -1 };

/** The greatest count in `{m,n}` that is checked as it is. The automaton's time grows steeply with it. */
const MAX_COUNT = 16;

/** These make an expression of a string. */
const COMPILING_METHODS = ['match', 'matchAll', 'search'];

/**
 * To recheck, an expression without `*` or `+` is constant, even `(a|a){1,100}$`. So a great count that leaves a
 * choice is checked twice: without a bound, and with a small one, since a bound is also a way to fail.
 */
function variantsOf(source) {
  const withCounts = (bound) =>
    source.replaceAll(/\\u\{\w+\}|\\.|(\)?)\{(\d+)(?:,(\d*))?\}/g, (text, group, least, most) =>
      Number(most || (group && least)) > MAX_COUNT ? `${group}{${Math.min(least, 1)},${bound}}` : text,
    );
  return new Set([withCounts(''), withCounts(2)]);
}

async function faultOfLiteral(literal) {
  const end = literal.lastIndexOf('/');
  for (const source of variantsOf(literal.slice(1, end))) {
    const { status, complexity, attack, error } = await check(source, literal.slice(end + 1), PROOF);
    if (status === 'vulnerable') return `is ${complexity.summary} on ${attack.pattern}`;
    if (status !== 'safe') return `cannot be proven linear: ${error.message ?? error.kind}`;
  }
  return undefined;
}

/** The initial value of the file's one constant that has this name. */
function constantCalled(name, nodes) {
  const declared = nodes.filter(
    (node) =>
      node.name?.text === name &&
      (ts.isVariableDeclaration(node) || ts.isParameter(node) || ts.isBindingElement(node)),
  );
  return declared.length === 1 && declared[0].parent.flags & ts.NodeFlags.Const
    ? declared[0].initializer
    : undefined;
}

/** Whether a node makes an expression at run time, where it cannot be checked. */
function isBuilding(node, nodes) {
  if (ts.isIdentifier(node)) return node.text === 'RegExp' && !ts.isTypeReferenceNode(node.parent);
  if (!ts.isCallExpression(node) || !COMPILING_METHODS.includes(node.expression.name?.text)) return false;
  const [pattern = node] = node.arguments;
  const value = ts.isIdentifier(pattern) ? constantCalled(pattern.text, nodes) : pattern;
  return value === undefined || !ts.isRegularExpressionLiteral(value);
}

function nodesOf(path) {
  const nodes = [];
  const visit = (node) => void (nodes.push(node), ts.forEachChild(node, visit));
  visit(ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest, true));
  return nodes;
}

function report(node, fault) {
  const file = node.getSourceFile();
  const { line } = file.getLineAndCharacterOfPosition(node.getStart());
  console.error(`${file.fileName}:${line + 1}: ${node.getText()} ${fault}`);
  process.exitCode = 1;
}

let count = 0;
for (const path of process.argv.slice(2).flatMap(sourcesIn)) {
  const nodes = nodesOf(path);
  for (const node of nodes) {
    if (isBuilding(node, nodes))
      report(node, 'may build an expression at run time. Use a literal, or string methods.');
    if (!ts.isRegularExpressionLiteral(node)) continue;
    const fault = await faultOfLiteral(node.text);
    if (fault) report(node, fault);
    count++;
  }
}
console.log(`Checked ${count} regular expressions.`);
