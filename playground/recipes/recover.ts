import { wordsFor } from '../controls/faults.js';
import { button, byId, chooseFile, element, offerDownload } from '../dom.js';
import { sizeText } from '../results/bytes.js';
import { send, urlOf } from '../service/client.js';
import { imageOf } from '../stage/view.js';
import { filesOfTar } from './tar.js';

const SECTOR = 512;
const GAP_SECTORS = 96;
const MAX_SHOWN = 48;
const SHOTS = [
  'w=600',
  'ops=crop(620,60,480,400)',
  'ops=crop(420,480,450,300)',
  'ops=crop(0,160,600,400),gray()',
];

/** A memory card that has lost its file system: shots of the sample on sector boundaries, among noise. */
async function lostCard(sample: File, signal: AbortSignal): Promise<File> {
  const noise = (length: number): Uint8Array<ArrayBuffer> => crypto.getRandomValues(new Uint8Array(length));
  const pieces: BlobPart[] = [noise(GAP_SECTORS * SECTOR)];
  for (const shot of SHOTS) {
    const { blob } = await send(urlOf('v1/transform', `${shot}&format=jpeg`), { body: sample, signal });
    pieces.push(blob, noise(GAP_SECTORS * SECTOR - (blob.size % SECTOR)));
  }
  return new File(pieces, 'the sample card');
}

/** The dialog that recovers JPEGs from a disk image. */
export class Recovery {
  private readonly dialog = byId('recovery', HTMLDialogElement);
  private running = new AbortController();

  /** `use` gets a picture that is clicked. */
  constructor(
    private readonly sample: File,
    private readonly use: (file: File) => void,
  ) {
    byId('recovery-pick').onclick = () => chooseFile((file) => void this.run(file));
    byId('recovery-close').onclick = () => this.dialog.close();
    this.dialog.onclose = () => this.running.abort();
  }

  get isOpen(): boolean {
    return this.dialog.open;
  }

  /** Without a disk image, it works on a made-up one. */
  async run(given?: File): Promise<void> {
    this.running.abort();
    const { signal } = (this.running = new AbortController());
    const say = (text: string): void => void (byId('recovery-status').textContent = text);
    if (!this.dialog.open) this.dialog.showModal();
    byId('recovered').replaceChildren();
    byId('recovery-save').hidden = true;
    say('Searching…');
    try {
      const disk = given ?? (await lostCard(this.sample, signal));
      const onProgress = (share: number): void => say(`Searching… ${Math.round(100 * share)}%`);
      const { blob } = await send(urlOf('v1/carve'), { body: disk, signal, onProgress });
      const count = await this.showFiles(blob, signal);
      const more = count > MAX_SHOWN ? ` The first ${MAX_SHOWN} are shown.` : '';
      say(
        `Found ${count} ${count === 1 ? 'JPEG' : 'JPEGs'} in ${disk.name} (${sizeText(disk.size)}).${more}`,
      );
      if (count > 0) offerDownload(byId('recovery-save', HTMLAnchorElement), blob, 'recovered.tar');
    } catch (error) {
      if (!signal.aborted) say(wordsFor(error));
    }
  }

  private async showFiles(tar: Blob, signal: AbortSignal): Promise<number> {
    let count = 0;
    for await (const file of filesOfTar(tar)) {
      if (!file.name.endsWith('.jpg') || ++count > MAX_SHOWN) continue;
      const open = button('', () => {
        this.dialog.close();
        this.use(file);
      });
      open.append((await imageOf(file)) ?? '', element('small', {}, `${file.name} · ${sizeText(file.size)}`));
      signal.throwIfAborted();
      byId('recovered').append(open);
    }
    return count;
  }
}
