// Rewrites the files that are made from the tables of formats, operations and parameters.
import { writeFileSync } from 'node:fs';
import { BUILT_IN, openApiYaml } from '../dist/internals.js';
import { writeOperationsDoc } from './operations-doc.js';

writeFileSync('openapi.yaml', await openApiYaml(BUILT_IN));
await writeOperationsDoc();
