import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** The folders of src/, from the top. A folder imports only from those after it. */
const FOLDERS = [
  ...['cli', 'config', 'http', 'origin', 'workers', 'dialects', 'query', 'engine', 'formats'],
  ...[
    'isobmff',
    'library-codecs',
    'colour',
    'metadata',
    'compression',
    'operations',
    'fonts',
    'image',
    'workspace',
  ],
];

const importDirection = {
  meta: {
    messages: { upward: '{{from}}/ may not import from {{to}}: imports point down the list of folders.' },
  },
  create(context) {
    const folderOf = (url) => url.href.slice(new URL('src/', import.meta.url).href.length).split('/')[0];
    const file = new URL(context.filename, 'file:');
    const check = ({ source }) => {
      if (typeof source?.value !== 'string' || !source.value.startsWith('.')) return;
      const [from, to] = [folderOf(file), folderOf(new URL(source.value, file))];
      if (FOLDERS.indexOf(to) < FOLDERS.indexOf(from)) {
        context.report({ node: source, messageId: 'upward', data: { from, to } });
      }
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};

export default defineConfig(
  { ignores: ['dist', '**/*.generated.d.ts'] },
  js.configs.recommended,
  typescript.configs.strict,
  { languageOptions: { globals: globals.node } },
  { files: ['bench/bun-peer.js'], languageOptions: { globals: { Bun: 'readonly' } } },
  { files: ['playground/**'], languageOptions: { globals: globals.browser } },
  {
    files: ['src/**/*.ts', 'playground/**/*.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: ':matches(NewExpression, CallExpression)[callee.name="RegExp"]',
          message: 'Only a literal can be proven linear by `npm run lint:regex`. Use one, or string methods.',
        },
      ],
    },
  },
  {
    files: ['playground/**/*.ts'],
    extends: [typescript.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' },
  },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/kernels/**'],
    extends: [typescript.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { scanline: { rules: { 'import-direction': importDirection } } },
    rules: {
      'scanline/import-direction': 'error',
      'no-restricted-imports': [
        'error',
        { name: 'sharp', message: 'sharp is for tests and benchmarks only.' },
      ],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      // Strips and frames are async iterables even where a producer has nothing to wait for.
      '@typescript-eslint/require-await': 'off',
    },
  },
  // AssemblyScript has 64-bit integer literals.
  { files: ['src/kernels/**'], rules: { 'no-loss-of-precision': 'off' } },
);
