export type * from '../../src/http/pages/page-data.js';
