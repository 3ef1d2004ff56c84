import { rgb } from '../seeds.js';

export { mutateAsText as mutate } from '../mutate.js';

export const seeds = [
  Buffer.from(
    '<?xml version="1.0"?><!DOCTYPE svg [<!ENTITY c "red">]><!-- a --><svg width="2mm" height="9" viewBox="0 0 4 2"><g><rect width="2" height="2" fill="&c;"/></g><image href="data:image/png;base64,' +
      rgb.toString('base64', 0, 60) +
      '"/></svg>',
  ),
];
