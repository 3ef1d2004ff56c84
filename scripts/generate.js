// Rewrites the files that are made from the tables of formats, operations, parameters and dialects.
import { writeFileSync } from 'node:fs';
import { BUILT_IN, openApiYaml } from '../dist/internals.js';
import { MIGRATING, migratingPage } from './migrating-doc.js';
import { writeOperationsDoc } from './operations-doc.js';

writeFileSync('openapi.yaml', await openApiYaml(BUILT_IN));
writeFileSync(MIGRATING, await migratingPage());
await writeOperationsDoc();
