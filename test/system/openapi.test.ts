import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { createConfig, lint } from '@redocly/openapi-core';
import sharp from 'sharp';
import { generateApi } from 'swagger-typescript-api';
import { expect, onTestFinished, test } from 'vitest';
import { scratchFolder } from '../support/command.js';
import { startServer } from '../support/server.js';

test("openapi.yaml passes Redocly's recommended rules", async () => {
  const problems = await lint({
    ref: 'openapi.yaml',
    config: await createConfig({ extends: ['recommended'] }),
  });
  expect(
    problems.map(({ ruleId, message, location }) => `${ruleId}: ${message} ${location[0].pointer}`),
  ).toEqual([]);
});

test('a client generated from it completes an upload', async () => {
  const output = scratchFolder();
  await generateApi({ input: resolve('openapi.yaml'), output, fileName: 'client.ts', silent: true });
  const { Api } = await import(join(output, 'client.ts'));
  const server = await startServer();
  onTestFinished(() => server.close());
  const file = new File([readFileSync('samples/sample.jpg')], 'sample.jpg');
  const { data } = await new Api({ baseUrl: server.url }).v1.transform(
    { file },
    { w: 50, format: 'png' },
    { format: 'arrayBuffer' },
  );
  expect(await sharp(data).metadata()).toMatchObject({ format: 'png', width: 50 });
});
