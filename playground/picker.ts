import { byId, chooseFile } from './dom.js';
import type { AccessData } from './service/data.js';

const SIGNED_ONLY =
  'This service takes signed URLs only, and a page must not hold the secret. Work on a copy from your disk, and name the file here to get the command that signs its URL.';

/** Calls `use` for a file that is chosen, dropped or pasted. */
export function onFile(use: (file: File) => void): void {
  const useFirst = (data: DataTransfer | null): void => [...(data?.files ?? [])].slice(0, 1).forEach(use);
  byId('pick').onclick = () => chooseFile(use);
  document.addEventListener('paste', ({ clipboardData }) => useFirst(clipboardData));
  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      document.body.classList.toggle('dragging', type === 'dragover');
      if (type === 'drop') useFirst(event.dataTransfer);
    });
  }
}

/** Calls `use` with the `source/path` that is entered. */
export function onSourceFile(use: (path: string) => void): void {
  byId('source-field').onsubmit = (event) => {
    event.preventDefault();
    use(byId('source', HTMLInputElement).value.trim().replace(/^\/+/, ''));
  };
}

/** Shows the fields that this service has a use for. */
export function drawPicker({ locked, signed, sources, presetsOnly }: AccessData, path: string): void {
  if (locked) byId('key-field').hidden = false;
  document.body.classList.toggle('presets-only', presetsOnly);
  byId('source-field').hidden = !signed && sources.length === 0 && path === '';
  const placeholder = `${sources.at(0) ?? 'source'}/name.jpg`;
  Object.assign(byId('source', HTMLInputElement), { value: path, placeholder });
  byId('sources').replaceChildren(...sources.map((name) => new Option(`${name}/`)));
  byId('source-hint').textContent = signed
    ? SIGNED_ONLY
    : sources.length > 0
      ? `Sources: ${sources.join(', ')}`
      : '';
}
