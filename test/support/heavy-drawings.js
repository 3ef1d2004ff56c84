// Small drawings that ask for far more memory than their size suggests. Each needs over 512 MiB.
import { gzipSync } from 'node:zlib';

const svg = (content) =>
  Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" width="100" height="100">${content}</svg>`);

const times = (count, part) => Array.from({ length: count }, (_, index) => part(index)).join('');

const FLOODS = 400;
const GROUPS = 120;

export const HEAVY_DRAWINGS = {
  'a huge pattern': svg(
    '<pattern id="p" width="15000" height="15000" patternUnits="userSpaceOnUse"><rect width="15000" height="15000"/></pattern><rect width="100" height="100" fill="url(#p)"/>',
  ),
  'many filter results': Buffer.from(
    `<svg xmlns="http://www.w3.org/2000/svg" width="1000" height="1000"><filter id="f">${times(FLOODS, (index) => `<feFlood result="r${index}"/>`)}</filter><rect width="1000" height="1000" filter="url(#f)"/></svg>`,
  ),
  'nested groups with opacity': Buffer.from(
    `<svg xmlns="http://www.w3.org/2000/svg" width="500" height="500">${'<g opacity=".99">'.repeat(GROUPS)}<rect x="-1000" y="-1000" width="2500" height="2500"/>${'</g>'.repeat(GROUPS)}</svg>`,
  ),
  'compressed CSS': gzipSync(svg(`<style>${'a{b:c}'.repeat(750_000)}</style>`), { level: 9 }),
};
