import { pdfOf } from '../../test/support/pdf.js';

export const seeds = [pdfOf([{ content: '1 0 0 rg 0 0 20 15 re f' }, { content: 'BT /F 9 Tf (Hi) Tj ET' }])];
