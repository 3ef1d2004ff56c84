// The licences of the packages that are built into dist/.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const PACKAGE_FOLDER = /^.*node_modules[/\\](@[^/\\]+[/\\])?[^/\\]+/;

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|copying|notice)/i.test(file))
    .map((file) => readFileSync(join(folder, file), 'utf8').trim());
  return { title: `${name} ${version} (${license})`, text: texts.join('\n\n') };
}

/** For the packages that `modules` belong to. Those with the same text share it. */
export function licencesOf(modules) {
  const folders = new Set(modules.flatMap((path) => PACKAGE_FOLDER.exec(path)?.[0] ?? []));
  const titlesByText = new Map();
  for (const { title, text } of [...folders].sort().map(noticeOf))
    titlesByText.set(text, [...(titlesByText.get(text) ?? []), title]);
  return [...titlesByText]
    .map(([text, titles]) => `${titles.join('\n')}\n\n${text || 'These ship no text beyond that name.'}\n`)
    .join(`\n${'-'.repeat(80)}\n\n`);
}
