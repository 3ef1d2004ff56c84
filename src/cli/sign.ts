import { loadConfig } from '../config/config.js';
import { sign } from '../query/signature.js';
import { asUsage, ExitCode, parseFlags, UsageError } from './command.js';

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, {
    key: { type: 'string' },
    'expires-in': { type: 'string' },
  });
  const key = values.key ?? asUsage(() => loadConfig()).signingKeys.at(0);
  const seconds = values['expires-in'];
  if (!key) throw new UsageError('Set SCANLINE_SIGNING_KEYS, or give --key.');
  if (positionals.length === 0)
    throw new UsageError("Give a URL or a path, such as '/v1/image/photos/cat.jpg?w=300'.");
  if (seconds !== undefined && !/^\d+$/.test(seconds))
    throw new UsageError('--expires-in takes a whole number of seconds.');
  for (const url of positionals) {
    const expiry =
      seconds === undefined
        ? ''
        : `${url.includes('?') ? '&' : '?'}expires=${Math.floor(Date.now() / 1000) + Number(seconds)}`;
    console.log(sign(url + expiry, key));
  }
  return ExitCode.ok;
}
