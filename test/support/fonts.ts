import { installedFaces } from '../../src/fonts/installed.js';

/** Whether some installed font has each of these characters, as with the Dockerfile's packages. */
export const hasFontsFor = (text) =>
  [...text].every((character) => installedFaces([]).some((face) => face.covers(character.codePointAt(0))));
