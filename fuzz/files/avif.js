import { all, picture, tagged } from '../seeds.js';

export const seeds = await all(picture(4).avif({ effort: 0 }), tagged().avif({ effort: 0 }));
