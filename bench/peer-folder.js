// The script to beat: sharp over a folder, a few files at once so that it uses every core.
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import sharp from 'sharp';

const [folder, output, width] = process.argv.slice(2);
const names = readdirSync(folder);

async function lane() {
  for (let name = names.pop(); name; name = names.pop())
    await sharp(join(folder, name), { autoOrient: true })
      .resize(Number(width), null, { withoutEnlargement: true })
      .jpeg({ quality: 80 })
      .toFile(join(output, name));
}

await Promise.all(Array.from({ length: 2 * availableParallelism() }, lane));
