import { defineFormat } from '../format.js';

export const ico = defineFormat({ name: 'ico', mime: 'image/vnd.microsoft.icon' });

export const cur = defineFormat({ name: 'cur', mime: 'image/x-win-bitmap' });
