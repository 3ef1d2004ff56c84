const BLOCK = 512;
const NAME_END = 100;
const SIZE_FIELD = [124, 136] as const;

/** The files of a tar as the service writes it: short names, and no folders. Only the headers are read. */
export async function* filesOfTar(tar: Blob): AsyncGenerator<File> {
  for (let at = 0; at + BLOCK <= tar.size;) {
    const header = new TextDecoder('latin1').decode(await tar.slice(at, at + BLOCK).arrayBuffer());
    const [name] = header.slice(0, NAME_END).split('\0');
    if (name === '') return;
    const size = parseInt(header.slice(...SIZE_FIELD), 8);
    yield new File([tar.slice(at + BLOCK, at + BLOCK + size)], name);
    at += BLOCK * (1 + Math.ceil(size / BLOCK));
  }
}
