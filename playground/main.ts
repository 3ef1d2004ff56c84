import { button, byId } from './dom.js';
import { Editor } from './editor.js';
import { drawPicker, onFile, onSourceFile } from './picker.js';
import { FOR_THE_WEB, RECIPES, type OneClick } from './recipes/list.js';
import { Recovery } from './recipes/recover.js';
import { credentials, jsonFrom, sampleFile, urlOf } from './service/client.js';
import type { AccessData } from './service/data.js';
import { SourceFile, Upload, type Input } from './service/input.js';

const KEY_PAUSE_MS = 300;
/** Places of the split, in percent. */
const [ALL_AFTER, HALVES] = [3, 50];

const readAccess = (): Promise<AccessData> => jsonFrom(urlOf('playground/access.json'));

const sample = await sampleFile('sample.jpg');
let access = await readAccess();
let upload: Input = new Upload(sample);
/** The source's file that is named, as `source/path`, or empty. */
let path = '';
const editor = new Editor(upload, access);
const recovery = new Recovery(sample, useFile);

function usePath(named: string): void {
  path = named;
  drawPicker(access, path);
  editor.useInput(path && !access.signed ? new SourceFile(path) : upload, path);
}

function useFile(file: File): void {
  upload = new Upload(file);
  // Where URLs must be signed, the upload stands in for the file that is named.
  usePath(access.signed ? path : '');
  editor.changed(0);
}

function followAddress(): void {
  usePath(new URLSearchParams(location.hash.slice(1)).get('image') ?? '');
  void editor.load(location.search.slice(1) || FOR_THE_WEB);
}

function useRecipe(recipe: OneClick): void {
  editor.stage.splitAt(recipe.drawn ? ALL_AFTER : HALVES);
  void editor.load(recipe.query(path === ''), true);
}

async function useKey(key: string): Promise<void> {
  credentials.key = key;
  const granted = await readAccess().catch(() => access);
  if (credentials.key !== key) return;
  access = granted;
  usePath(path);
  editor.useAccess(access);
}

onFile((file) => (recovery.isOpen ? void recovery.run(file) : useFile(file)));
onSourceFile((named) => {
  usePath(named);
  editor.changed(0);
});
byId('sample').onclick = () => useFile(sample);
byId('to-share').onclick = () => byId('share').focus();
byId('recipes').append(
  ...RECIPES.map((recipe) => button(recipe.title, () => useRecipe(recipe))),
  button('Recover JPEGs', () => void recovery.run()),
);

const keyBox = byId('key', HTMLInputElement);
let keyTimer: number | undefined;
keyBox.oninput = () => {
  clearTimeout(keyTimer);
  keyTimer = setTimeout(() => void useKey(keyBox.value.trim()), KEY_PAUSE_MS);
};

// A field's title is for the mouse, and this line says the same to the keyboard.
byId('panel').addEventListener('focusin', ({ target }) => {
  byId('help').textContent =
    (target instanceof Element && target.closest<HTMLElement>('.field')?.title) || '';
});

addEventListener('popstate', followAddress);
followAddress();
