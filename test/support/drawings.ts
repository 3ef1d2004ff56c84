import { fromPixels, scene } from './images.js';

// Drawings in the manner of the tools that export them, each with one thing that a plain SVG library gets wrong.

export const svg = (body, attributes = '') =>
  `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="160" height="80" ${attributes}>${body}</svg>`;

export const dataUrl = (mime, file) => `data:${mime};base64,${Buffer.from(file).toString('base64')}`;

const photo = () => fromPixels(scene(600, 300));
const png = dataUrl('image/png', await photo().png().toBuffer());
const turned = dataUrl('image/jpeg', await photo().withMetadata({ orientation: 6 }).jpeg().toBuffer());
const avif = dataUrl('image/avif', await photo().resize(80).avif({ quality: 90, effort: 0 }).toBuffer());
const icon =
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 2"><path d="M0 0L2 1L0 2z" style="fill:oklch(60% 0.1 200)"/></svg>';

/** Four boxes in a row, each with its own attributes. */
const boxes = (...attributes) =>
  attributes
    .map((own, index) => `<rect x="${40 * index + 4}" y="10" width="32" height="60" ${own}/>`)
    .join('');
const filled = (...colours) => boxes(...colours.map((colour) => `fill="gray" style="fill:${colour}"`));
const styled = (css, body = boxes('id="a"', 'class="b c"', 'class="c" data-k="v-1"', '')) =>
  svg(`<style>${css}</style>${body}`);

export const SHAPES = {
  'wide colours': svg(
    filled('color(display-p3 0.9 0.2 0.1)', 'oklch(70% 0.15 140)', 'lab(50 40 -60)', 'hwb(200 10% 20%)'),
  ),
  'colours with spaces': svg(filled('rgb(200 60 40 / 50%)', 'hsl(120deg 60% 40%)', '#08f8', 'RebeccaPurple')),
  'mixed colours': svg(
    filled(
      'color-mix(in srgb, red 30%, blue)',
      'rgb(from teal b r g)',
      'color-mix(in oklab, currentColor, white)',
      'transparent',
    ),
    'color="green"',
  ),
  'values that mean nothing': svg(filled('bogus', 'rgb(1,2)', '', 'red;fill:12px')),
  'light and dark': svg(
    `${filled('light-dark(gold, navy)')}<rect x="80" width="40" height="40" style="color-scheme:dark;fill:light-dark(gold,navy)"/>`,
  ),
  variables: styled(
    ':root{--a:teal;--b:var(--a);--w:3}#a{fill:var(--b)}.b{--a:red;fill:var(--a);stroke:var(--b);stroke-width:calc(var(--w)*2px)}[data-k]{fill:var(--none,var(--nor,orange))}',
  ),
  'variables in a cycle': styled(
    'svg{--a:var(--b);--b:var(--a);fill:plum}rect{fill:var(--a)}#a{fill:var(--a,teal)}',
  ),
  'variables through use': svg(
    '<symbol id="s" viewBox="0 0 2 2"><circle cx="1" cy="1" r="1" fill="var(--c, gray)"/></symbol><use href="#s" width="50" style="--c:red"/><use xlink:href="#s" x="55" width="50" style="--c:blue"/><use href="#s" x="110" width="50"/>',
  ),
  specificity: styled('#a{fill:red}.b.c{fill:blue}.c{fill:green}rect{fill:orange}*{fill:black}'),
  important: styled(
    '.c{fill:teal!important}',
    boxes('class="c" style="fill:red"', 'class="c" style="fill:red ! important"'),
  ),
  'structural selectors': styled(
    'rect:nth-of-type(2n){fill:red}rect:last-child{fill:blue}#a~:not(.b,:last-child){fill:green}svg:has(>#a) #a{fill:gold}rect:hover{fill:pink}',
  ),
  'attribute selectors': styled(
    '[data-k|=v]{fill:red}[class^=b]{fill:blue}:is(#a,#z){fill:green}.c+.c+rect{fill:gold}',
  ),
  'media, layers and nesting': styled(
    '<![CDATA[rect{fill:gold}@media (prefers-color-scheme:dark){rect{fill:red}}@media screen and (min-width:100px){.b{fill:teal}}@media print{#a{fill:red}}@layer x{#a{fill:red}}svg{& [data-k]{fill:navy}}@keyframes k{to{fill:red}}]]>',
  ),
  'a broken sheet': styled(
    '/* c */ .b{fill:teal;;stroke}@unknown x{rect{fill:red}}#a{fill:/* c */gold}[data-k]{fill:navy',
  ),
  'geometry in CSS': styled(
    '#a{width:100px;height:20px;rx:8px}circle{r:20px;cx:50%;cy:55px}',
    '<rect id="a"/><circle fill="teal"/>',
  ),
  'root background': svg('<rect width="20" height="10"/>', 'viewBox="0 0 20 20" style="background:#fc0"'),
  'root opacity': svg(boxes('fill="red"', ''), 'opacity=".5"'),
  'root in a sheet': styled('svg{opacity:.6;background-color:teal;fill:gold}'),
  'root transform': svg(boxes('fill="red"', ''), 'style="transform:scaleX(-1)"'),
  'viewBox with an origin': svg(
    '<rect x="-5" y="5" width="50%" height="100%" fill="teal"/>',
    'viewBox="-5 5 10 10" preserveAspectRatio="xMaxYMid"',
  ),
  'nested svg': svg(
    '<svg x="10" y="10" width="60" height="60" viewBox="0 0 2 2" opacity=".5"><circle cx="1" cy="1" r="1.2"/></svg>',
  ),
  'CSS transforms': svg(
    boxes(
      'style="transform:translate(10px,5px) rotate(.02turn)"',
      'style="transform:scale(.5);transform-origin:center"',
      'style="transform:rotate(90deg);transform-box:fill-box;transform-origin:50% 50%" fill="teal"',
      'transform="scale(1,.5)" transform-origin="0 80"',
    ),
  ),
  'fill-box of a path': svg(
    '<path d="M40 20q60-20 80 40z" style="transform:rotate(180deg);transform-box:fill-box;transform-origin:center"/>',
  ),
  'alpha mask': svg(
    '<mask id="m" style="mask-type:alpha" maskUnits="userSpaceOnUse" x="0" y="0" width="160" height="80"><circle cx="80" cy="40" r="30" fill="#123"/></mask><g mask="url(#m)"><rect width="160" height="50" fill="red"/></g>',
  ),
  'quoted references': svg(
    `<linearGradient id="g"><stop style="stop-color:hsl(10 80% 50%)"/><stop offset="1" stop-color="blue" stop-opacity="50%"/></linearGradient>${filled('url(&quot;#g&quot;)', "url( '#g' )", 'url(#none) green', 'url(#g) red')}`,
  ),
  'blending and filters': svg(
    `<rect y="30" width="160" height="20" fill="gold"/>${boxes('fill="teal" style="mix-blend-mode:multiply"', 'fill="red" style="filter:grayscale(1)"', 'fill="red" style="filter:drop-shadow(3px 3px 0 rgb(0 0 255 / 50%))"')}`,
  ),
  'a filter that is missing': svg(boxes('filter="url(#none)"')),
  'arrow heads': svg(
    '<marker id="m" orient="auto-start-reverse" refX="1" refY="2" overflow="visible"><path d="M0 0L4 2L0 4z" fill="context-stroke"/></marker><path d="M40 20H120" stroke="red" stroke-width="6" style="marker:url(#m)"/><path d="M40 60H120" stroke="blue" stroke-width="6" marker-end="url(#m)"/>',
  ),
  'a stroke that does not scale': svg(
    '<circle cx="8" cy="4" r="3" fill="none" stroke="red" stroke-width="4" vector-effect="non-scaling-stroke"/>',
    'viewBox="0 0 16 8"',
  ),
  "Illustrator's switch": `<!DOCTYPE svg [<!ENTITY ai "http://ns.adobe.com/AdobeIllustrator/10.0/">]>${svg(`<switch><foreignObject requiredExtensions="&ai;" width="1" height="1"><i:pgfRef/></foreignObject><g i:extraneous="self">${boxes('fill="teal"')}</g></switch>`, 'xmlns:i="&ai;"')}`,
  prefixes:
    '<s:svg xmlns:s="http://www.w3.org/2000/svg" xmlns:l="http://www.w3.org/1999/xlink" width="160" height="80"><s:rect id="r" width="30" height="30"/><s:use l:href="#r" x="50" fill="red"/><rect width="160" height="80"/></s:svg>',
  "Figma's picture fill": svg(
    `<rect x="20" y="10" width="120" height="60" rx="9" fill="url(#p)"/><defs><pattern id="p" patternContentUnits="objectBoundingBox" width="1" height="1"><use xlink:href="#i" transform="scale(0.00166667 0.00333333)"/></pattern><image id="i" width="600" height="300" xlink:href="${png}"/></defs>`,
  ),
  'a picture with no size': svg(`<image transform="scale(.25)" href="${png}"/>`),
  'a picture that is cut': svg(
    `<image width="80" height="80" preserveAspectRatio="xMaxYMid slice" href="${png}"/>`,
  ),
  'a picture that EXIF turns': svg(`<image width="160" height="80" href="${turned}"/>`),
  'an AVIF picture': svg(`<image width="160" href="${avif}"/>`),
  'a drawing in a drawing': svg(
    `<image width="160" height="80" href="data:image/svg+xml,${encodeURIComponent(icon)}"/>`,
  ),
};

const text = (content, attributes = '') =>
  svg(`<text x="6" y="50" font-size="26" font-family="DejaVu Sans" ${attributes}>${content}</text>`);
const XHTML = 'xmlns="http://www.w3.org/1999/xhtml"';

export const TEXTS = {
  'font shorthand': text('Hamburg', `style="font:italic bold 22px/1.2 'DejaVu Serif', serif"`),
  monospace: text('iiii mmm', 'style="font-family:No Such Font,monospace"'),
  'two families and a ligature': text('fit <tspan font-family="DejaVu Sans Mono" fill="red">fit</tspan> fit'),
  'spaces that are kept': text('<tspan>a   b</tspan>', 'style="white-space:pre;text-transform:uppercase"'),
  'indented spans': text('\n  <tspan>a </tspan> b\n  <tspan x="80" text-anchor="end" dy="24">c</tspan>\n'),
  'sizes in rem': text('a<tspan style="font-size:2.5rem">b</tspan><tspan font-size="50%" dy="-9">c</tspan>'),
  'text through use': svg(
    '<defs><text id="t" y="40">Use</text></defs><use href="#t" font-size="30" font-family="DejaVu Serif"/><use href="#t" x="80" style="font:bold 20px DejaVu Sans"/>',
  ),
  'a centred line': svg(
    '<g dominant-baseline="central" font-family="DejaVu Sans"><text x="50%" y="50%" text-anchor="middle" font-size="30"><tspan>Mid</tspan></text></g>',
  ),
  'Latin and Chinese': svg(
    '<text x="50%" y="50" text-anchor="middle" font-size="26" font-family="DejaVu Serif" fill="teal">Hi <tspan fill="red">\u4f60\u597d</tspan> x</text>',
  ),
  Arabic: text('\u0645\u0631\u062d\u0628\u0627 Hi'),
  'right to left': svg(
    '<text x="150" y="50" direction="rtl" font-size="26" font-family="DejaVu Sans">\u05e9\u05dc\u05d5\u05dd 12!</text>',
  ),
  Devanagari: text(
    'Hi \u0928\u092e\u0938\u094d\u0924\u0947',
    'style="font-family:DejaVu Sans,Noto Sans Devanagari"',
  ),
  emoji: text('Hi \u{1f680}\u{1f955}'),
  "Mermaid's label": svg(
    `<style>#m{font:18px "DejaVu Sans"}#m .label span{color:#933}#m p{margin:0}</style><g class="label" transform="translate(20,12)"><foreignObject width="120" height="54"><div ${XHTML} style="display:table-cell;white-space:nowrap;line-height:1.5;width:120px;text-align:center"><span><p>Start <b>here</b><br/>now</p></span></div></foreignObject></g>`,
    'id="m"',
  ),
  "draw.io's label": svg(
    `<switch><foreignObject style="overflow:visible;text-align:left" width="100%" height="100%" requiredFeatures="http://www.w3.org/TR/SVG11/feature#Extensibility"><div ${XHTML} style="display:flex;align-items:unsafe center;justify-content:unsafe center;width:118px;height:1px;padding-top:40px;margin-left:21px"><div style="box-sizing:border-box;font-size:0;text-align:center;color:#000"><div style="display:inline-block;font-size:18px;font-family:DejaVu Sans;color:light-dark(#006,#fff);line-height:1.2;pointer-events:all;white-space:normal;word-wrap:normal">A label that wraps</div></div></div></foreignObject><text y="20">A label...</text></switch><switch><g requiredFeatures="http://www.w3.org/TR/SVG11/feature#Extensibility"/><text y="75">Text is not SVG</text></switch>`,
  ),
  "draw.io's edge label": svg(
    `<foreignObject width="100%" height="100%"><div ${XHTML} style="display:flex;align-items:unsafe center;justify-content:unsafe center;width:1px;height:1px;padding-top:40px;margin-left:80px"><div style="box-sizing:border-box;font-size:0;text-align:center"><div style="display:inline-block;font-size:20px;font-family:DejaVu Sans;line-height:1.2;background-color:#fc0;white-space:nowrap">Yes or <font color="#c00">no</font></div></div></div></foreignObject>`,
  ),
};
