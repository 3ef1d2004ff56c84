import ImgixClient from '@imgix/js-core';
import { generateImageUrl } from '@imgproxy/imgproxy-node';
import sharp from 'sharp';
import Thumbor from 'thumbor-lite';
import { transformUrl } from 'unpic';
import { expect, test } from 'vitest';
import { dialectService } from '../support/dialects.js';
import { get, webServer } from '../support/origin.js';
import { photo } from '../support/originals.js';

test("URLs made by the peers' own clients work", async () => {
  const web = await webServer((_, response) => response.end(photo));
  const server = await dialectService(
    { imgproxy: '/ip', thumbor: '/th', imagor: '/im', imgix: '', nextjs: '', cloudflare: '' },
    { 'a cat.jpg': photo, 'cat.jpg': photo },
    {
      IMGPROXY_KEY: 'ab',
      IMGPROXY_SALT: 'cd',
      THUMBOR_SECURITY_KEY: 'key',
      IMAGOR_SECRET: 'key',
      IMGIX_TOKEN: 'token',
    },
    { allowedUrls: [web.url] },
  );
  const remote = `${web.url}/cat.jpg?v=1`;
  const imgproxy = (value, displayAs) =>
    generateImageUrl({
      endpoint: 'https://img.test/ip',
      url: { value, displayAs },
      options: {
        resize: { resizing_type: 'fill', width: 64, height: 48, enlarge: true },
        gravity: { type: 'no' },
        quality: 70,
      },
      key: 'ab',
      salt: 'cd',
    });
  const thumbor = (prefix) =>
    new Thumbor('key', `https://img.test${prefix}`)
      .setImagePath('cat.jpg')
      .resize(64, 48)
      .smartCrop(true)
      .buildUrl();
  const imgix = new ImgixClient({ domain: 'img.test', secureURLToken: 'token' });
  const urls = [
    imgproxy(remote, 'base64'),
    imgproxy(`${web.url}/cat.jpg`, 'plain'),
    thumbor('/th'),
    thumbor('/im'),
    imgix.buildURL('/a cat.jpg', { w: 64, h: 48, fit: 'crop', auto: 'format,compress', txt64: 'Hi' }),
    imgix.buildURL(remote, { w: 64 }),
    transformUrl({ url: '/cat.jpg', width: 64, provider: 'nextjs' }),
    transformUrl({ url: '/cat.jpg', width: 64, height: 48, provider: 'cloudflare' }),
  ];
  for (const url of urls) {
    const { status, body } = await get(server, url.replace('https://img.test', ''));
    expect(status, `${url} ${status === 200 ? '' : body}`).toBe(200);
    expect(await sharp(body).metadata()).toMatchObject({ width: 64, height: 48 });
  }
});
