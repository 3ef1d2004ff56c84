// Fills the tables of docs/migrating.md from what each dialect says it covers. Build first.
import { readFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { DIALECTS } from '../dist/internals.js';

export const MIGRATING = new URL('../docs/migrating.md', import.meta.url);

const spelled = ({ names }) => names.map((name) => `\`${name}\``).join(' ');

/** Options that are supported alike share a row. */
function tableOf(coverage) {
  const rows = ['same', 'similar', 'missing'].flatMap((support) => {
    const options = coverage.filter((option) => option.support === support);
    return [...new Set(options.map(({ differs }) => differs))].map((differs) => {
      const alike = options.filter((option) => option.differs === differs);
      return `| ${support} | ${alike.map(spelled).join(', ')} | ${differs ?? ''} |`;
    });
  });
  return ['| Support | Options | What differs |', '| --- | --- | --- |', ...rows].join('\n');
}

export async function migratingPage() {
  let page = readFileSync(MIGRATING, 'utf8');
  for (const [name, { load }] of Object.entries(DIALECTS)) {
    const table = tableOf((await load()).coverage());
    const between = new RegExp(`(?<=<!-- ${name} -->)[^]*?(?=<!-- end -->)`);
    page = page.replace(between, () => `\n\n<!-- prettier-ignore -->\n${table}\n\n`);
  }
  return format(page, { ...(await resolveConfig(MIGRATING)), parser: 'markdown' });
}
