import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

// What each folder of src/ may import. docs/architecture.md gives the reasons.
const LAYERS = {
  model: [],
  formats: ['model'],
  structure: ['model'],
  highs: ['model'],
  pricing: ['model', 'highs'],
  solver: ['model', 'structure', 'highs', 'pricing'],
  report: ['model'],
  storage: ['model', 'solver', 'report'],
  queue: ['model', 'pricing'],
  kernel: ['report'],
  node: [
    'model',
    'formats',
    'structure',
    'highs',
    'pricing',
    'solver',
    'report',
    'storage',
    'queue',
    'kernel'
  ],
  lab: ['model', 'formats', 'report'],
  cli: ['model', 'node']
};
const TYPES_ONLY = { report: ['solver'], queue: ['solver'], kernel: ['solver'] };
const USES_NODE = ['storage', 'queue', 'kernel', 'node', 'cli'];

function layer(name, allowed, files = `src/${name}/**`) {
  const others = Object.keys(LAYERS).filter(other => other !== name && !allowed.includes(other));
  const patterns = [
    ...others.map(other => ({
      regex: `^(\\.\\./)+${other}/`,
      allowTypeImports: TYPES_ONLY[name]?.includes(other) ?? false,
      message: `${name} may not import ${other}.`
    })),
    ...(name === 'highs' ? [] : [{ regex: '^highs$', message: 'Only src/highs touches HiGHS.' }]),
    ...(USES_NODE.includes(name)
      ? []
      : [{ regex: '^node:', message: 'This runs in browsers too.' }])
  ];
  return {
    files: [files],
    rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] }
  };
}

export default typescript.config(
  { ignores: ['lib', 'build', 'dist', '.venv'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { 'no-eval': 'error', 'no-new-func': 'error', eqeqeq: 'error' }
  },
  {
    files: ['src/**/*.{ts,tsx}'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }]
    }
  },
  ...Object.entries(LAYERS).map(([name, allowed]) => layer(name, allowed)),
  layer('lab', [...LAYERS.lab, 'structure', 'highs', 'solver'], 'src/lab/document/worker*'),
  { files: ['test/**'], languageOptions: { globals: { ...globals.jest, ...globals.browser } } }
);
