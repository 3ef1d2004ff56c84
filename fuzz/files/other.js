import { hex } from '../seeds.js';

export const seeds = [hex('716f6966 00000004 00000004 03 00 c0')];
