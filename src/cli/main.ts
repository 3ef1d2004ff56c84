#!/usr/bin/env node
import { serve } from './serve.js';

try {
  if (process.argv[2] !== 'serve') throw new Error('Usage: scanline serve');
  await serve();
} catch (error) {
  console.error(`scanline: ${(error as Error).message}`);
  process.exitCode = 1;
}
