import { DIALECTS, parseTarget, recipeOf, Variables } from '../dist/internals.js';
import { mutateText } from './mutate.js';

const THUMBOR = [
  '/unsafe/trim:top-left:9/1x2:15x16/adaptive-full-fit-in/-9x7/left/top/smart/filters:fill(red,1):rotate(90):upscale()/a.png',
  '/unsafe/9xorig/filters:focal(1x1:4x4):watermark(b.png,-2,20p,50,30,none):round_corner(3|4,1,2,3):blur(2,1):proportion(0.5)/a.png',
  '/unsafe/meta/9x9/filters:colorize(9,9,9,f00):contrast(5):convolution(1;1;1;1;1;1;1;1;1,3,true):max_bytes(900)/a.png',
];

const URLS = {
  imgproxy: [
    '/_/rs:fill-down:9:7:1:1:soea:2:0.5/c:0.5:9:fp:0.2:0.3/z:2/dpr:1.5/mw:4/pd:1:2/rot:90/fl:1/plain/local:///a.png@png',
    '/_/t:9:fff:1:1/exar:1/s:9:4/bg:1:2:3/bl:1/sh:1/pix:2/wm:0.5:re:1:2:0.3/wmu:Yi5wbmc/a:9:2:2/mb:900/fq:jpeg:9/YS5wbmc.jpg',
  ],
  thumbor: THUMBOR,
  imagor: [
    ...THUMBOR,
    '/unsafe/0.1x0.1:0.9x0.9/fit-in/stretch/9x9/1x2:3x4/filters:fill(none):crop(1,1,0.5,5):hue(9):page(1)/b64:YS5wbmc',
  ],
  nextjs: ['/_next/image?url=%2Fa%20b.png&w=32&q=75'],
  imgix: [
    '/a.png?w=9&h=0.5&fit=crop&ar=3:2&crop=focalpoint&fp-x=0.2&fp-z=2&rect=left,1,9,9&or=6&flip=h&rot=10&dpr=2&max-w=8',
    '/a.png?w=9&h=9&fit=fill&fill=blur&pad=1&border=1,8f00&trim=color&mark64=Yi5wbmc&mark-w=4&mask=corners&bri=9&blur=9&fm=png8',
  ],
  cloudflare: [
    '/cdn-cgi/image/w=9,h=7,fit=(mode=pad),background=rgba(1,2,3,0.5),trim=1;2;3;4,rotate=90,flip=hv,dpr=2,q=low/a.png',
    '/cdn-cgi/image/w=9,h=4,fit=cover,g=0.2x0.9,trim=border,trim.border.keep=1,gamma=2,blur=3,sharpen=1,f=jpeg/a.png',
  ],
};

const ENVIRONMENT = { THUMBOR_ALLOW_UNSAFE_URL: 'true', IMAGOR_UNSAFE: 'true' };

/** A target for each dialect: from a mutated URL to the recipe that `run` is given. */
export async function dialectTargets({ width, height }, limits, run) {
  const facts = { format: 'png', width, height, orientation: 1, alpha: true, animated: false, vector: false };
  const targets = {};
  for (const [name, urls] of Object.entries(URLS)) {
    const dialect = await DIALECTS[name].load();
    const translator = dialect.open(new Variables(ENVIRONMENT));
    targets[name] = async (choose) => {
      const { plan, inputs = {} } = translator.translate(
        parseTarget(mutateText(choose.pick(urls), choose)),
        {},
      );
      const outcome = plan && dialect.resolve(structuredClone(plan), facts, []);
      if (outcome?.query) await run(recipeOf(outcome, Object.keys(inputs), limits));
    };
  }
  return targets;
}
