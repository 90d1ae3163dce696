const js = require('@eslint/js');
const { defineConfig, globalIgnores } = require('eslint/config');
const globals = require('globals');
const typescript = require('typescript-eslint');
const { floors } = require('./scripts/lib/floors');

const unusedVariables = ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }];

module.exports = defineConfig(
  globalIgnores(['dist', 'build', 'build-*', 'prebuilds', '.deps', 'coverage']),
  js.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { eqeqeq: ['error', 'smart'], 'no-unused-vars': unusedVariables },
  },
  { files: ['**/*.js'], languageOptions: { sourceType: 'commonjs' } },
  { files: ['test/**'], languageOptions: { globals: globals.jest } },
  {
    files: ['lib/**/*.ts'],
    extends: [typescript.configs.recommended],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: __dirname } },
    plugins: { local: { rules: { floors } } },
    rules: {
      'local/floors': 'error',
      '@typescript-eslint/await-thenable': 'error',
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-floating-promises': 'error',
      // A dependency that one feature needs is required where it is used.
      '@typescript-eslint/no-require-imports': 'off',
      '@typescript-eslint/no-unused-vars': unusedVariables,
    },
  },
  {
    files: ['lib/{table,predict}/**/*.ts'],
    rules: {
      'no-restricted-globals': [
        'error',
        'process',
        'Buffer',
        'require',
        '__dirname',
        'global',
        'eval',
        'Function',
      ],
    },
  },
);
