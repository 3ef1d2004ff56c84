import { gzipSync } from 'node:zlib';
import { rgb } from '../seeds.js';

export { mutateAsText as mutate } from '../mutate.js';

export const isolated = true;
export const queries = ['format=svg', 'format=svg&w=9', 'format=svg&w=9&h=3&fit=cover'];

const svg = (body) => `<svg width="2mm" height="9" viewBox="0 0 4 2" style="background:#fc0">${body}</svg>`;
const picture = `data:image/png;base64,${rgb.toString('base64')}`;

export const seeds = [
  `<?xml version="1.0"?><!DOCTYPE svg [<!ENTITY c "red">]><!-- a -->${svg('<g><rect width="2" height="2" fill="&c;"/></g>')}`,
  svg(
    '<style>:root{--a:oklch(60% .1 9/50%);--b:var(--a,red)}@media (min-width:2px){g>.a:nth-child(2n+1),:not([b^=c]):has(~g){fill:light-dark(var(--b),#000)!important;' +
      'stroke-width:calc(1px*2);transform:rotate(9deg);transform-box:fill-box}}</style><g><path class="a" id="p" d="M0 0q2 0 2 2"/></g><use href="#p"/>',
  ),
  svg(
    '<marker id="m" orient="auto-start-reverse"><circle r="1" fill="context-stroke"/></marker><path d="M0 0h3" stroke="red" style="marker:url(#m)" vector-effect="non-scaling-stroke"/>' +
      '<text x="50%" y="1" direction="rtl" style="font:italic bold 2px/1 serif">a<tspan dx="1em">b</tspan></text>' +
      '<switch><foreignObject width="4" height="2"><p xmlns="http://www.w3.org/1999/xhtml" style="margin:0">c<br/></p></foreignObject><g/></switch>',
  ),
  svg(
    `<pattern id="p" width="1" height="1"><image width="4" href="${picture}"/></pattern><rect width="4" height="2" fill="url(#p)"/>` +
      `<image href="data:image/svg+xml,${encodeURIComponent(svg('<g/>'))}"/>`,
  ),
  gzipSync(svg('<circle r="2"/>')),
].map((file) => Buffer.from(file));
