import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

const SCIENCE = ['core', 'signal', 'formats', 'features', 'evaluation', 'models', 'simulation'];
const API = [...SCIENCE, 'store', 'pipeline', 'access', 'schema', 'resolvers'];

/** The folders of src/ that each may import. */
const MAY_IMPORT = {
  core: [],
  signal: ['core'],
  formats: ['core'],
  features: ['core', 'signal'],
  evaluation: ['core'],
  models: ['core', 'signal', 'features', 'evaluation'],
  simulation: ['core', 'signal'],
  store: ['core'],
  pipeline: [...SCIENCE, 'store'],
  access: ['core', 'store'],
  schema: ['core'],
  resolvers: ['core', 'schema', 'access', 'store', 'pipeline'],
  server: API,
  cli: [...API, 'server'],
};

const importDirection = {
  create(context) {
    const file = new URL(`file:///${context.filename.slice(context.cwd.length + 1).replaceAll('\\', '/')}`);
    const check = ({ source }) => {
      if (typeof source?.value !== 'string' || !source.value.startsWith('.')) return;
      const [, root, own] = file.pathname.split('/');
      const [, targetRoot, target] = new URL(source.value, file).pathname.split('/');
      if (targetRoot !== 'src' || (root === 'src' && (own === target || !MAY_IMPORT[own]))) return;
      if (root === 'src' && MAY_IMPORT[own].includes(target)) return;
      context.report({ node: source, message: `${root}/${own} may not import from src/${target}.` });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};

export default typescript.config(
  { ignores: ['dist', '.cache', '**/generated', 'prodrome-data'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }] },
  },
  {
    files: ['src/**', 'web/**/*.{ts,tsx}'],
    plugins: { prodrome: { rules: { 'import-direction': importDirection } } },
    rules: {
      'prodrome/import-direction': 'error',
      '@typescript-eslint/explicit-module-boundary-types': 'error',
    },
  },
  { files: ['web/**'], languageOptions: { globals: globals.browser } },
);
