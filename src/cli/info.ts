import { runInfo } from '../engine/info.js';
import { ExitCode, parseFlags, report } from './command.js';
import { localHost, readInput, STANDARD } from './files.js';

/** One line of JSON for each input. With several, each has a `file` too. */
export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, {
    full: { type: 'boolean' },
    content: { type: 'boolean' },
  });
  const detail = values.content ? 'content' : values.full ? 'full' : 'header';
  const { host } = await localHost();
  let code: number = ExitCode.ok;
  for (const file of positionals.length > 0 ? positionals : [STANDARD]) {
    try {
      const info = await runInfo(readInput(file), detail, host);
      console.log(JSON.stringify(positionals.length > 1 ? { file, ...info } : info));
    } catch (error) {
      code = Math.max(code, report(error, file === STANDARD ? undefined : file));
    }
  }
  return code;
}
