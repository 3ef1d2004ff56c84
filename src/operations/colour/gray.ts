import { defineOperation } from '../operation.js';
import { toGrey } from './working-space.js';

export const gray = defineOperation({
  name: 'gray',
  aliases: ['grayscale'],
  summary: 'Turns the image grey: 0.2126 R + 0.7152 G + 0.0722 B.',
  args: {},
  plan: toGrey,
});
