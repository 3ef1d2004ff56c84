import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { COMMAND, execute, scratchFolder, startServing } from '../support/command.js';

const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  'SECURITY.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const { scripts } = JSON.parse(readFileSync('package.json', 'utf8'));

const blocksOf = (page, language) =>
  [...readFileSync(page, 'utf8').matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, 'gm'))].map(
    ([, code]) => code,
  );

/** A folder in which the package is installed and the samples are at hand. */
function playroom() {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, 'node_modules/.bin'), { recursive: true });
  const links = {
    samples: 'samples',
    'node_modules/scanline': '.',
    'node_modules/fastify': 'node_modules/fastify',
    'node_modules/.bin/scanline': COMMAND,
  };
  for (const [link, target] of Object.entries(links)) symlinkSync(resolve(target), join(cwd, link));
  return cwd;
}

async function expectSuccess(program, args, cwd) {
  const { code, stderr } = await execute(program, args, { cwd });
  expect(code, `${args.at(-1)}: ${stderr}`).toBe(0);
}

test.each(PAGES.filter((page) => blocksOf(page, 'sh').length > 0))(
  'the commands of %s work',
  async (page) => {
    const cwd = playroom();
    let server;
    for (const line of blocksOf(page, 'sh').join('').trim().split('\n')) {
      const script = /\bnpm (?:run )?([\w:]+)/.exec(line)?.[1];
      if (script === 'start') server = await startServing('bash', ['-c', line]);
      // The other scripts are the test suites and benchmarks themselves.
      else if (script) expect(scripts).toHaveProperty([script]);
      else {
        if (line.includes('localhost:8080')) server ??= await startServing('npm', ['start']);
        const command = line
          .replace(/^curl /, "curl -sSf --noproxy '*' ")
          .replaceAll('localhost:8080', server?.url);
        await expectSuccess('bash', ['-eo', 'pipefail', '-c', command], cwd);
      }
    }
  },
);

test.each(
  ['docs/library.md', 'CONTRIBUTING.md'].flatMap((page) => blocksOf(page, 'js').map((code) => [page, code])),
)('a program of %s runs (%#)', async (_, code) => {
  const cwd = playroom();
  writeFileSync(join(cwd, 'example.mjs'), code);
  await expectSuccess(process.execPath, ['example.mjs'], cwd);
});

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const targets = [...readFileSync(page, 'utf8').matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) =>
    join(dirname(page), target),
  );
  expect(targets.filter((target) => !existsSync(target))).toEqual([]);
});
