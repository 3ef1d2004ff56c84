import { byId, element } from './dom.js';
import { fieldsFor, valuesIn } from './fields.js';
import { show, sizeText } from './preview.js';
import { curlFor, post, urlFor } from './request.js';
import { createSteps } from './steps.js';

const TYPING_PAUSE_MS = 200;
const MAIN_OPTIONS = ['format', 'q', 'metadata'];

const fetchFile = async (name) => new File([await (await fetch(`playground/${name}`)).blob()], name);
const [catalog, sample, logo] = await Promise.all([
  fetch('playground/catalog.json').then((response) => response.json()),
  fetchFile('sample.jpg'),
  fetchFile('logo.png'),
]);

let file = sample;
let described;
let running = new AbortController();
let timer;

const steps = createSteps(byId('steps'), schedule, byId('operation'));

function schedule() {
  clearTimeout(timer);
  timer = setTimeout(refresh, TYPING_PAUSE_MS);
}

function showFile(frame, blob, alt, key, signal) {
  const convert = () => post({ url: urlFor('v1/transform', [['format', 'png']]), file: blob, key }, signal);
  return show(frame, blob, { alt, convert, signal });
}

async function showBefore({ file, key }, signal) {
  byId('before-facts').textContent = `${file.name}, ${sizeText(file.size)}`;
  byId('before-text').replaceChildren();
  await showFile(byId('before'), file, 'The original', key, signal);
  const info = JSON.parse(await (await post({ url: urlFor('v1/info', []), file, key }, signal)).text());
  byId('before-facts').append(`, ${info.width} × ${info.height} ${info.format}`);
  const fields = Object.entries(info.metadata).flatMap(([name, text]) => [
    element('dt', {}, name),
    element('dd', {}, text),
  ]);
  byId('before-text').replaceChildren(...fields);
  described = file;
}

async function showAfter(request, signal) {
  const progress = Object.assign(byId('progress'), { hidden: false, value: 0 });
  const start = performance.now();
  const result = await post(request, signal, (share) => (progress.value = share));
  const elapsed = Math.round(performance.now() - start);
  const { address, width, height } = await showFile(byId('after'), result, 'The result', request.key, signal);
  const name = `result.${catalog.extensions[result.type.split(';')[0]] ?? 'bin'}`;
  const facts = [
    sizeText(result.size),
    `${width ? `${width} × ${height} ` : ''}${result.type}`,
    `${elapsed} ms`,
  ];
  byId('after-facts').textContent = facts.join(', ');
  byId('after').classList.remove('stale');
  byId('curl').textContent = curlFor(request, name);
  Object.assign(byId('save'), { href: address, download: name, hidden: false });
}

async function refresh() {
  running.abort();
  const { signal } = (running = new AbortController());
  const { ops, parts } = steps.read(logo);
  const parameters = [...(ops ? [['ops', ops]] : []), ...valuesIn(byId('output')), ...valuesIn(byId('more'))];
  const request = { url: urlFor('v1/transform', parameters), file, parts, key: byId('key').value };
  byId('url').textContent = request.url;
  byId('curl').textContent = curlFor(request, 'result');
  byId('error').textContent = '';
  byId('after').classList.add('stale');
  byId('save').hidden = true;
  try {
    if (described !== file) await showBefore(request, signal);
    await showAfter(request, signal);
  } catch (error) {
    if (signal.aborted) return;
    byId('error').textContent = error.message;
    byId('after-facts').textContent = '';
  }
  byId('progress').hidden = true;
}

function use(chosen) {
  if (!chosen) return;
  [file, described] = [chosen, undefined];
  refresh();
}

/** The clipboard is closed to pages on plain HTTP, so the text is selected as well. */
function copy(button) {
  const source = byId(button.dataset.copy);
  getSelection().selectAllChildren(source);
  navigator.clipboard?.writeText(source.textContent).catch(() => undefined);
}

const operationNamed = (wanted) => catalog.operations.find(({ name }) => name === wanted);
const options = Object.entries(catalog.options);
byId('operation').append(...catalog.operations.map(({ name }) => new Option(name)));
byId('output').append(
  ...fieldsFor(Object.fromEntries(options.filter(([name]) => MAIN_OPTIONS.includes(name)))),
);
byId('more').append(
  ...fieldsFor(Object.fromEntries(options.filter(([name]) => !MAIN_OPTIONS.includes(name)))),
);

byId('controls').oninput = schedule;
byId('controls').onsubmit = (event) => event.preventDefault();
byId('add').onclick = () =>
  steps
    .add(operationNamed(byId('operation').value))
    .querySelector('[name], .remove')
    .focus();
byId('pick').onclick = () => byId('file').click();
byId('file').onchange = ({ target }) => use(target.files[0]);
byId('sample').onclick = () => use(sample);
document.querySelectorAll('[data-copy]').forEach((button) => (button.onclick = () => copy(button)));
document.addEventListener('paste', ({ clipboardData }) => use(clipboardData.files[0]));
for (const type of ['dragover', 'dragleave', 'drop']) {
  document.addEventListener(type, (event) => {
    event.preventDefault();
    document.body.classList.toggle('dragging', type === 'dragover');
    if (type === 'drop') use(event.dataTransfer.files[0]);
  });
}

steps.add({ ...operationNamed('resize'), example: { w: '480', h: '480', fit: 'cover', gravity: 'east' } });
