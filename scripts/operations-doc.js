// Makes docs/operations.md and its pictures from the table of operations. Build first.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import {
  allowedValues,
  describeArgument,
  FAMILIES,
  isRequired,
  OPERATIONS,
  parseQuery,
  runTransform,
  showcaseOf,
} from '../dist/internals.js';

const inRepository = (path) => new URL(`../${path}`, import.meta.url);

const SAMPLE_WIDTH = 150;

const INTRODUCTION = `# Operations

<!-- Made by \`npm run generate\` from src/operations/table.ts. -->

Each operation is a query parameter of its own: \`blur=2\`, \`gray\`, \`pad=10,color=teal\`. Such parameters apply in the order of this page, with \`w\`, \`h\` and \`scale\` in the place of \`resize\`. To choose the order or to repeat an operation, list calls in \`ops\`, which runs last:

    ops=crop(10,10,200,200),resize(w=100,filter=point),curve(4*(x-0.5)^2,channel=r)

Arguments are positional, in the order shown, or \`name=value\`. A colour is a CSS name or 3, 4, 6 or 8 hex digits. The query's \`bg\` is by default transparent, or white where the output has no alpha.

Every operation takes grey and RGB, with or without alpha, at 8 or 16 bits, and works on each frame of an animation. Filters weigh colour by alpha. Most operations stream. Rotation, vertical flips, \`redact\` and padding with \`blur\` hold one frame in memory; \`trim\`, \`normalize\`, padding with \`auto\` and \`gravity=smart\` or \`face\` hold all frames, and decide once for the whole animation.`;

const APPENDIX = `## Expressions

\`curve\` and the \`weight\` of \`resize\` take a function of \`x\`, of at most 256 characters and nested at most 32 deep. The \`color\` and \`alpha\` of \`composite\` are written the same way, over \`s\`, \`d\`, \`sa\`, \`da\` and \`a\` in place of \`x\`: \`composite(logo,color=abs(s-d))\`.

| Kind | Forms |
|---|---|
| Values | \`x\`, numbers, \`pi\`, \`e\` |
| Operators | \`+ - * / ^\` and parentheses. \`^\` groups from the right, and \`-x^2\` is \`-(x^2)\`. |
| Functions | \`sin cos tan exp log sqrt abs floor sinc\`, \`min(a, b, ...)\`, \`max(a, b, ...)\`, \`clamp(v, low, high)\`. \`log\` is natural; \`sinc(v)\` is sin(πv)/(πv). |

In a URL, write \`+\` as \`%2B\`. A result of infinity counts as 1; minus infinity and an undefined result count as 0.

## Range and precision

Samples are on the scale 0 to 1, and are clamped when the image is written. An 8-bit image may also be rounded and clamped between operations. That never happens in a query with \`curve\`, \`clip\`, \`normalize\`, \`wraparound\`, \`colorspace\`, or a resize with \`weight\`, \`spread\` or \`linear\`: it gives what unclamped floats give.

There is one exception. Before \`normalize\`, the overshoot of a resize or of \`sharpen\` is clipped, unless \`curve\`, \`convolve\`, a resize with \`weight\` or a tone operation has pushed samples out of range by then. \`normalize\` also takes no range from pixels with at most a sixteenth of the greatest alpha.

## Drawings

An SVG or PDF is drawn at the size of its first resize. That holds after \`crop\`, \`trim\`, \`rotate\`, \`flip\`, \`pad\`, \`border\`, \`round\`, \`flatten\` and most tone operations too. After any but \`crop\`, \`trim\`, \`flip\` and right angles, it is drawn with at most 8 megapixels (one pixel for 128 bytes of \`SCANLINE_MAX_JOB_MEMORY\`) and enlarged from there. After a filter, \`text\` or a second image, its pixels are enlarged.

## Animated second images

An animated image in \`composite\` or \`substitute\` moves with its own delays and number of plays. All its frames are held in memory.

- On an animation, the result keeps the input's length and plays. A frame during which the second image changes is cut there, into parts of at least 20 ms.
- On a still, the result is an animation if it is a GIF or WebP, without \`format=auto\` or \`maxbytes\`. Otherwise it shows the first frame, with the warning \`animation-dropped\`. \`frame=0\` asks for a still, and a dialect always gives one.
- If the second image is damaged or too long, only its first frame shows. If the result would pass a limit, frames are not cut. Both give \`animation-dropped\`.

## Colour spaces

| Space | Channels | With \`normalized=true\` |
|---|---|---|
| \`yuv\` | Analogue BT.601, from the encoded values | Y, U/0.872 + ½, V/1.23 + ½ |
| \`xyz\` | CIE XYZ; D50 by Bradford adaptation | Each divided by the white's |
| \`lab\` | CIE L\\*a\\*b\\* | L/100, a/255 + ½, b/255 + ½ |

\`curve\`, \`clip\`, \`normalize\`, \`wraparound\`, the filters and resampling work on the channels as they stand. Colours and second images are converted to suit, and the other tone operations and \`composite\` mean what they mean in sRGB. \`gray\`, \`threshold\`, \`dither\` and \`ascii\` leave the working space.

\`colorspace(lab),assume(rgb)\` writes the Lab channels out as an image, and \`assume(lab)\` reads such an image back.`;

function picturesOf(operation) {
  const { calls, before, after } = showcaseOf(operation, SAMPLE_WIDTH);
  return {
    calls,
    before: { file: before ? `${operation.name}-before.png` : 'sample.png', calls: before },
    after: { file: `${operation.name}.png`, calls: after },
  };
}

function argumentRow([name, schema]) {
  const description = describeArgument(schema);
  const fallback = isRequired(schema) ? 'required' : (description.default ?? '');
  return `| \`${name}\` | ${allowedValues(description)} | ${fallback} | ${description.description} |`;
}

function section(operation) {
  const { name, summary, args, aliases = [] } = operation;
  const { calls, before, after } = picturesOf(operation);
  const rows = Object.entries(args).map(argumentRow);
  return [
    `### ${name}`,
    [summary, ...aliases.map((alias) => `Also \`${alias}\`.`)].join(' '),
    ...(rows.length > 0
      ? [['| Argument | Values | Default | Meaning |', '|---|---|---|---|', ...rows].join('\n')]
      : []),
    `| Before | \`${calls}\` |\n|---|---|\n| ![Before](operations/${before.file}) | ![After ${name}](operations/${after.file}) |`,
  ].join('\n\n');
}

/** The text of docs/operations.md. */
export function operationsPage() {
  const families = Object.entries(FAMILIES);
  const links = (operations) => operations.map(({ name }) => `[${name}](#${name})`).join(', ');
  const contents = families.map(([family, operations]) => `| ${family} | ${links(operations)} |`);
  const parts = [
    INTRODUCTION,
    ['| Family | Operations |', '|---|---|', ...contents].join('\n'),
    ...families.flatMap(([family, operations]) => [`## ${family}`, ...operations.map(section)]),
    APPENDIX,
  ];
  return `${parts.join('\n\n')}\n`;
}

async function render(file, query, inputs = {}) {
  const { body } = await runTransform(
    { recipe: parseQuery(query).recipe, input: [file] },
    { openInput: (name) => [inputs[name]] },
  );
  return buffer(body);
}

/** Writes docs/operations.md, and the pictures in docs/operations/. */
export async function writeOperationsDoc() {
  const sample = await render(
    readFileSync(inRepository('samples/sample.jpg')),
    `w=${SAMPLE_WIDTH}&format=png`,
  );
  const logo = await render(readFileSync(inRepository('samples/logo.png')), 'w=64');
  const portrait = readFileSync(inRepository('samples/portrait.png'));
  rmSync(inRepository('docs/operations'), { recursive: true, force: true });
  mkdirSync(inRepository('docs/operations'), { recursive: true });
  for (const { file, calls } of OPERATIONS.map(picturesOf).flatMap(({ before, after }) => [before, after])) {
    const query = `ops=${encodeURIComponent(calls)}&format=png&colors=128`;
    writeFileSync(inRepository(`docs/operations/${file}`), await render(sample, query, { logo, portrait }));
  }
  writeFileSync(inRepository('docs/operations.md'), operationsPage());
}
