import { createCipheriv, createHash, createHmac } from 'node:crypto';
import { readFileSync } from 'node:fs';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { scanline } from '../support/command.js';
import { dialectService } from '../support/dialects.js';
import { transformed } from '../support/engine.js';
import { MIGRATING, migratingPage } from '../../scripts/migrating-doc.js';
import { fixture } from '../support/fixtures.js';
import { pixelAt, pixelsOf } from '../support/images.js';
import { get, serviceWith, webServer } from '../support/origin.js';
import { other, photo } from '../support/originals.js';
import { jsonOf } from '../support/server.js';
import { expectTamperProof } from '../support/tampering.js';

const solid = (background, width = 10, height = 10) =>
  sharp({ create: { width, height, channels: 3, background } })
    .png()
    .toBuffer();
const FILES = {
  'cat.jpg': photo,
  'secret.jpg': other,
  'cat.webp': await sharp(photo).resize(80).webp().toBuffer(),
  'blue.png': await solid('blue', 100, 50),
  'red.png': await solid('red'),
  'turned.jpg': fixture('o6.jpg'),
  'anim.gif': fixture('anim.gif'),
  'icon.svg': fixture('icon.svg'),
  'page.jpg': fixture('page.html'),
};
const BROWSER = { accept: 'image/avif,image/webp,*/*' };
const [RED, BLUE, WHITE] = [
  [255, 0, 0],
  [0, 0, 255],
  [255, 255, 255],
];

/** Each row is a path, and a status or what its result is: format and size, then pixels as x, y and colour. */
async function expectAnswers(server, rows, headers) {
  for (const [path, expected, ...pixels] of rows) {
    const { status, body } = await get(server, path, headers);
    const facts = status === 200 && (await sharp(body).metadata());
    const frames = facts.pages > 1 ? ' moving' : '';
    const got =
      facts && typeof expected === 'string'
        ? `${facts.format.replace('heif', 'avif')} ${facts.width}x${facts.height}${frames}`
        : status;
    expect(got, `${path} ${status === 200 ? '' : body}`).toBe(expected);
    for (const [x, y, colour] of pixels)
      expect(pixelAt(await pixelsOf(body), x, y).slice(0, 3), path).toEqual(colour);
  }
}

describe('settings', () => {
  test('dialects are off by default, and never take our own routes', async () => {
    expect((await get(await serviceWith(), '/unsafe/plain/cat.jpg')).status).toBe(404);
    const server = await dialectService({ imgix: '', nextjs: '', imgproxy: '/ip' }, FILES, {
      IMGPROXY_WORKERS: '9',
      IMGPROXY_TTL: '5',
    });
    await expectAnswers(server, [
      ['/v1/image/site/cat.jpg?w=40', 'jpeg 40x30'],
      ['/v1/transform', 405],
      ['/v1/cat.jpg', 404],
      ['/cat.jpg?w=20', 'jpeg 20x15'],
      ['/ip/_/w:8/plain/cat.jpg', 'jpeg 8x6'],
      ['/_next/image?url=/cat.jpg&w=32&q=75', 'jpeg 32x24'],
    ]);
    expect(jsonOf(await get(server, '/healthz'))).toEqual({ status: 'ok' });
    expect((await get(server, '/cat.jpg?w=20&ixlib=js')).headers['cache-status']).toBe('Scanline; hit');
    expect(server.warnings().map(({ msg }) => msg)).toEqual([
      'IMGPROXY_WORKERS is set, but has no effect here.',
    ]);
  });

  test.each([
    [{ imgproxy: '', thumbor: '' }, {}, {}, /would both answer/],
    [{ imgix: '/v1/x' }, {}, {}, /our own routes/],
    [{ nextjs: '' }, {}, { signingKeys: ['key'] }, /SCANLINE_UNSIGNED_DIALECTS/],
    [
      { thumbor: '' },
      { THUMBOR_SECURITY_KEY: 'k', THUMBOR_ALLOW_UNSAFE_URL: 'True' },
      { presetsOnly: true },
      /SCANLINE_PRESETS_ONLY/,
    ],
    [{ imgproxy: '' }, { IMGPROXY_KEY: 'zz' }, {}, /^IMGPROXY_KEY is not allowed/],
  ])('%j with %j and %j does not start', (dialects, environment, settings, message) =>
    expect(dialectService(dialects, {}, environment, settings)).rejects.toThrow(message),
  );
});

test('no change to a signed URL of any dialect gives another result', async () => {
  const keys = {
    IMGPROXY_KEY: '6b',
    IMGPROXY_SALT: '73',
    THUMBOR_SECURITY_KEY: 'k',
    IMAGOR_SECRET: 'k',
    IMGIX_TOKEN: 'k',
  };
  const server = await dialectService(
    { imgproxy: '/a', thumbor: '/b', imagor: '/c', imgix: '/d' },
    FILES,
    keys,
    { signingKeys: ['ours'] },
  );
  const sha1 = (path) => `${createHmac('sha1', 'k').update(path).digest('base64url')}=/${path}`;
  const options = '/w:20/plain/local:///cat.jpg';
  const targets = [
    [
      `/a/${createHmac('sha256', 'k').update(`s${options}`).digest('base64url')}${options}`,
      ['h:5', 'secret.jpg', 'png'],
    ],
    [`/b/${sha1('20x0/filters:quality(9)/cat.jpg')}`, ['filters:watermark(secret.jpg)', 'secret.jpg']],
    [`/c/${sha1('20x0/filters:quality(9)/cat.jpg')}`, ['filters:watermark(secret.jpg)', 'secret.jpg']],
    [
      `/d/cat.jpg?w=20&s=${createHash('md5').update('k/cat.jpg?w=20').digest('hex')}`,
      ['mark=secret.jpg', 'h=5'],
    ],
  ];
  for (const [target, attempts] of targets) await expectTamperProof(server, target, attempts, 150);
});

describe('imgproxy', () => {
  test('has its defaults, statuses and options', async () => {
    const environment = {
      IMGPROXY_PRESETS: 'small=w:40/pr:round,round=f:png',
      IMGPROXY_WATERMARK_DATA: FILES['red.png'].toString('base64'),
    };
    const server = await dialectService({ imgproxy: '' }, FILES, environment);
    await expectAnswers(server, [
      ['/_/rs:fill:40:40/plain/local:///cat.jpg', 'jpeg 40x40'],
      [`/_/w%3A40/${Buffer.from('cat.jpg').toString('base64url').replace(/^.../, '$&/')}.webp`, 'webp 40x30'],
      ['/_/w:40/plain/cat.webp', 'jpeg 40x30'],
      ['/_/w:10/pd:5/plain/cat.webp', 'png 20x18'],
      ['/_/pr:small/plain/cat.jpg', 'png 40x30'],
      ['/_/rs:force:9:9/plain/anim.gif', 'gif 9x9'],
      [
        '/_/s:100:100:0:1/bg:255:255:255/wm:1:soea:5:5:0.2/plain/blue.png',
        'png 100x100',
        [0, 0, WHITE],
        [50, 50, BLUE],
        [75, 75, RED],
        [95, 95, WHITE],
      ],
      ['/_/t:10/w:8/g:sm/plain/blue.png@png', 'png 8x4'],
      ['/_/w:40/mb:1/plain/cat.jpg', 'jpeg 40x30'],
      ...['nope:1', 'w:wide', 'dt:1', 'exp:1', 'pr:none'].map((option) => [
        `/_/${option}/plain/cat.jpg`,
        404,
      ]),
      ['/_/plain/http://cats.test/cat.jpg', 404],
      ['/_/plain/local:///../cat.jpg', 404],
      ['/_/mrd:9/plain/cat.jpg', 403],
      ['/_/raw:1/plain/cat.jpg', 403],
      ['/_/plain/page.jpg', 422],
      ['/_/plain/cat.jpg@heic', 422],
    ]);
    expect(jsonOf(await get(server, '/_/dt:1/plain/cat.jpg')).detail).toContain('"dt"');
    expect((await get(server, '/_/w:9/att:1/fn:pet/plain/cat.jpg')).headers).toMatchObject({
      'cache-control': 'max-age=31536000, public',
      'content-disposition': expect.stringMatching(/^attachment; filename="?pet.jpg/),
    });
    expect((await get(server, '/_/w:9/plain/icon.svg')).headers).toMatchObject({
      'content-type': 'image/svg+xml',
      'content-security-policy': expect.stringContaining('sandbox'),
    });
  });

  test('fetches from its base URL, negotiates, decrypts and wants its secret', async () => {
    const web = await webServer(({ url }, response) =>
      url === '/img/cat.jpg' ? response.end(photo) : response.writeHead(403).end(),
    );
    const [key, iv] = [Buffer.alloc(32, 1), Buffer.alloc(16, 2)];
    const cipher = createCipheriv('aes-256-cbc', key, iv);
    const hidden = Buffer.concat([iv, cipher.update('cat.jpg'), cipher.final()]).toString('base64url');
    const server = await dialectService(
      { imgproxy: '' },
      {},
      {
        IMGPROXY_BASE_URL: `${web.url}/img/`,
        IMGPROXY_AUTO_WEBP: 'true',
        IMGPROXY_SECRET: 'word',
        IMGPROXY_SOURCE_URL_ENCRYPTION_KEY: key.toString('hex'),
      },
    );
    const rows = [
      [`/_/w:40/enc/${hidden}`, 'webp 40x30'],
      ['/_/plain/dog.jpg', 403],
      ['/_/plain/../img2/cat.jpg', 404],
    ];
    await expectAnswers(server, rows, { ...BROWSER, authorization: 'Bearer word' });
    expect((await get(server, rows[0][0])).status).toBe(403);
  });
});

test('thumbor has its defaults, statuses and filters', async () => {
  const web = await webServer((_, response) => response.end(photo));
  const server = await dialectService({ thumbor: '' }, FILES, {
    THUMBOR_ALLOW_UNSAFE_URL: 'True',
    THUMBOR_ALLOWED_SOURCES: "['127.0.0.1']",
  });
  const { width, height } = await sharp(FILES['turned.jpg']).metadata();
  await expectAnswers(server, [
    ['/unsafe/1000x100/cat.jpg', 'jpeg 1000x100'],
    ['/unsafe/turned.jpg', `jpeg ${width}x${height}`],
    ['/unsafe/9x9/anim.gif', 'gif 9x9 moving'],
    [`/unsafe/40x0/${web.url.slice('http://'.length)}/cat.jpg`, 'jpeg 40x30'],
    [
      `/unsafe/40x0/filters:unknown():blur(x):format(webp)/${encodeURIComponent(`${web.url}/cat.jpg`)}`,
      'webp 40x30',
    ],
    [
      '/unsafe/fit-in/100x100/filters:fill(white):watermark(red.png,-0,repeat,0)/blue.png',
      'png 100x100',
      [0, 0, WHITE],
      [0, 50, BLUE],
      [95, 50, RED],
      [95, 0, RED],
    ],
    [
      '/unsafe/filters:rgb(100,0,-100):round_corner(20,255,255,255)/blue.png',
      'png 100x50',
      [0, 0, WHITE],
      [50, 25, RED],
    ],
    [
      '/unsafe/trim/fit-in/200x200/filters:fill(blur):convolution(0;0;0;0;1;0;0;0;0,3,true)/blue.png',
      'png 200x200',
      [0, 0, BLUE],
    ],
    ['/unsafe/filters:noise(9)/cat.jpg', 400],
    ['/unsafe/http://cats.test/cat.jpg', 400],
    ['/wrong/cat.jpg', 400],
    ['/unsafe/page.jpg', 400],
    ['/unsafe/none.jpg', 404],
  ]);
  expect(jsonOf(await get(server, '/unsafe/meta/40x40/cat.jpg')).thumbor).toMatchObject({
    source: { url: 'cat.jpg', width: 800, height: 600 },
    operations: [
      { type: 'crop', left: 100, right: 700 },
      { type: 'resize', width: 40 },
    ],
    target: { width: 40, height: 40 },
  });
  expect((await get(server, '/unsafe/9x9/filters:max_age(7)/cat.jpg')).headers['cache-control']).toBe(
    'max-age=7,public',
  );
});

test('thumbor refuses unsafe URLs unless it is told otherwise', async () =>
  expectAnswers(await dialectService({ thumbor: '' }, FILES), [['/unsafe/cat.jpg', 400]]));

test('imagor has its additions and statuses', async () => {
  const server = await dialectService({ imagor: '' }, FILES, { IMAGOR_UNSAFE: '1' });
  const { width, height } = await sharp(FILES['turned.jpg']).metadata();
  await expectAnswers(server, [
    ['/unsafe/turned.jpg', `jpeg ${height}x${width}`],
    ['/unsafe/fit-in/100x100/5x6/filters:fill(white)/blue.png', 'png 110x112', [0, 56, WHITE], [5, 56, BLUE]],
    [
      '/unsafe/0.25x0.25:0.75x0.75/filters:proportion(10):hue(90):text(Hi+you,center,-2,sans+bold+9,white)/b64:Y2F0LmpwZw',
      'jpeg 40x30',
    ],
    ['/unsafe/40x40/smart/filters:orient(90)/cat.jpg', 'jpeg 40x40'],
    ['/unsafe/filters:expire(1000)/cat.jpg', 410],
    ['/unsafe/page.jpg', 406],
    ['/wrong/cat.jpg', 403],
  ]);
  expect(jsonOf(await get(server, '/unsafe/none.jpg'))).toMatchObject({
    status: 404,
    message: expect.any(String),
  });
  expect(jsonOf(await get(server, '/unsafe/meta/fit-in/40x40/cat.jpg'))).toMatchObject({
    format: 'jpeg',
    width: 40,
    height: 30,
  });
});

test('Next.js keeps to its lists, and sends animations as they are', async () => {
  const web = await webServer((_, response) =>
    response.setHeader('cache-control', 'max-age=99999').end(photo),
  );
  const images = {
    remotePatterns: [{ hostname: '127.0.0.1', pathname: '/img/**' }],
    dangerouslyAllowLocalIP: true,
    loader: 'default',
  };
  const server = await dialectService({ nextjs: '' }, FILES, { SCANLINE_NEXTJS: JSON.stringify(images) });
  const path = (url, rest = 'w=64&q=75') => `/_next/image?url=${encodeURIComponent(url)}&${rest}`;
  await expectAnswers(
    server,
    [
      [path('/cat.jpg', 'w=64&q=75&dpl=1'), 'webp 64x48'],
      [path('/cat.jpg', 'w=3840&q=75'), 'webp 800x600'],
    ],
    BROWSER,
  );
  await expectAnswers(server, [
    [path('/cat.webp'), 'jpeg 64x48'],
    ...['w=65&q=75', 'w=64&q=80', 'w=64', 'w=64&w=64&q=75'].map((rest) => [path('/cat.jpg', rest), 400]),
    ...[
      '//cats.test/a.jpg',
      '/cat.jpg?a=1',
      '/icon.svg',
      '/page.jpg',
      '/_next/image',
      `${web.url}/cat.jpg`,
    ].map((url) => [path(url), 400]),
  ]);
  expect((await get(server, path('/anim.gif'), BROWSER)).body).toEqual(FILES['anim.gif']);
  expect((await get(server, path(`${web.url}/img/a/cat.jpg`), BROWSER)).headers).toMatchObject({
    'cache-control': 'public, max-age=99999, must-revalidate',
    'content-disposition': expect.stringMatching(/^attachment; filename="?cat.webp/),
    vary: 'Accept',
  });
  expect(server.warnings()[0].msg).toContain('loader');
});

test('imgix fits, pads and marks', async () => {
  const server = await dialectService({ imgix: '' }, FILES);
  await expectAnswers(server, [
    ...[
      ['w=1000', '1000x750'],
      ['w=1000&fit=max', '800x600'],
      ['w=0.1&dpr=2', '160x120'],
      ['w=40&h=40&fit=crop&crop=entropy', '40x40'],
      ['w=2000&h=1000&fit=min', '800x400'],
      ['w=32&ar=16:9&fit=crop', '32x18'],
      ['rect=center,0,100,50&orient=0&rot=90', '50x100'],
      ['w=40&h=40&fit=clamp&blur=20&bri=9&sat=-100&txt64=SGksICd5b3UnKQ', '40x40'],
    ].map(([query, size]) => [`/cat.jpg?${query}`, `jpeg ${size}`]),
    [
      '/blue.png?w=100&h=100&fit=fill&fill-color=ffff&mark=/red.png',
      'png 100x100',
      [0, 0, WHITE],
      [50, 50, BLUE],
      [90, 90, RED],
      [97, 97, WHITE],
    ],
    ['/blue.png?w=60&pad=5&bg=red', 'png 60x35', [0, 0, RED], [30, 17, BLUE]],
    ...['sepia=50', 'auto=enhance', 'fit=nope', 'w=wide'].map((query) => [`/cat.jpg?${query}`, 400]),
    ['/cat.jpg?expires=1', 404],
    ['/http%3A%2F%2Fcats.test%2Fcat.jpg', 403],
  ]);
  await expectAnswers(
    server,
    [
      ['/cat.jpg?w=40&auto=format&auto=compress', 'avif 40x30'],
      ['/anim.gif?w=9&h=9&fit=scale&auto=format', 'webp 9x9 moving'],
    ],
    BROWSER,
  );
});

test('Cloudflare fits, trims and numbers its errors', async () => {
  const server = await dialectService({ cloudflare: '' }, FILES);
  const path = (options, name = 'cat.jpg') => `/cdn-cgi/image/${options}/${name}`;
  await expectAnswers(server, [
    [path('width=1000'), 'jpeg 800x600'],
    [path('w=1000,h=1000,fit=contain'), 'jpeg 1000x750'],
    [path('w=40,h=40,dpr=2,fit=(mode=cover),g=0.1x0.5'), 'jpeg 80x80'],
    [path('w=1920,h=1120,fit=aspect-crop'), 'jpeg 800x467'],
    [path('trim=0;600;500;0,rotate=90,f=png'), 'png 100x200'],
    [
      path('w=100,h=100,fit=pad,background=hsl(0,100%25,50%25)', 'blue.png'),
      'png 100x100',
      [0, 0, RED],
      [50, 50, BLUE],
    ],
    [path('anim=false,w=9,h=9,fit=squeeze', 'anim.gif'), 'gif 9x9'],
    [path('segment=foreground'), 400],
  ]);
  await expectAnswers(server, [[path('width=auto,f=auto'), 'avif 320x240']], {
    ...BROWSER,
    'sec-ch-ua-mobile': '?1',
  });
  expect((await get(server, path('w=9', 'none.jpg'))).headers['cf-resized']).toBe('err=9404');
  expect(await get(server, path('onerror=redirect', 'page.jpg'))).toMatchObject({
    status: 307,
    headers: { location: '/page.jpg' },
  });
  expect((await get(server, path('onerror=redirect', '/cats.test/none.jpg'))).status).toBe(404);
});

test.each([
  '/insecure/rs:fill:40:40/rot:90/plain/cat.jpg@png',
  '/unsafe/10x10:500x400/-40x30/filters:format(png):grayscale()/cat.jpg',
  '/cdn-cgi/image/w=40,f=png,blur=2/cat.jpg',
  '/cat.jpg?w=40&h=9&fit=crop&fm=png',
])('explain gives a query of ours for %s that does the same', async (url) => {
  const name = { i: 'imgproxy', u: 'thumbor', c: url.startsWith('/cdn') ? 'cloudflare' : 'imgix' }[url[1]];
  const output = String((await scanline(['explain', '--size', '800x600', `https://img.test${url}`])).stdout);
  expect(output).toMatch(new RegExp(`^dialect: +${name}`));
  const server = await dialectService({ [name]: '' }, FILES, { THUMBOR_ALLOW_UNSAFE_URL: 'true' });
  expect((await get(server, url)).body).toEqual(await transformed(photo, /^query: +(.*)$/m.exec(output)[1]));
});

test('docs/migrating.md is current: if not, run npm run generate', async () =>
  expect(readFileSync(MIGRATING, 'utf8')).toBe(await migratingPage()));
