import { expect, test } from 'vitest';
import { sign } from '../../../src/index.js';
import { fromPixels, scene } from '../../support/images.js';
import { folderWith, get, serviceWith } from '../../support/origin.js';
import { expectTamperProof } from '../../support/tampering.js';

const [photo, secret] = await Promise.all(
  [1, 2].map((seed) =>
    fromPixels(scene(60, 40, 3, seed))
      .png()
      .toBuffer(),
  ),
);

const signedService = () =>
  serviceWith({
    sources: {
      open: folderWith({ 'cat.png': photo }).url,
      private: folderWith({ 'secret.png': secret }).url,
    },
    signingKeys: ['key'],
    presets: { big: 'h=9' },
  });

test.each([
  ['/v1/image/open/cat.png?w=30&v=1', ['composite=private/secret.png', 'preset=big', 'private/secret.png']],
  ['/v1/info/open/cat.png', ['detail=full', 'private/secret.png']],
])('no change to the signed %s gives another result', async (path, attempts) => {
  await expectTamperProof(await signedService(), sign(path, 'key'), attempts);
});

test('click ids may be added to a signed URL, and a fragment is no part of what is signed', async () => {
  const server = await signedService();
  const path = sign('/v1/image/open/cat.png?w=30#top', 'key');
  const { status, headers } = await get(server, `${path}&fbclid=a&GCLID=b&msclkid=c&utm_source=d`);
  expect([status, headers.etag]).toEqual([200, (await get(server, path)).headers.etag]);
  expect((await get(server, `http://example.test${path}`)).status).toBe(200);
});
