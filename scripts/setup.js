// Lets `npm start` and `npm test` work in a fresh clone: installs if need be, then builds what is stale.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

if (!existsSync('node_modules/assemblyscript')) {
  execSync('npm ci --include=dev --ignore-scripts', { stdio: 'inherit' });
}
await import('./build-code.js');
