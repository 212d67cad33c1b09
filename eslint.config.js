import js from '@eslint/js';
import globals from 'globals';

export default [
  { ignores: ['static/vendor/', 'dist/'] },
  js.configs.recommended,
  {
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      'no-var': 'error',
      'prefer-const': 'error',
      'no-eval': 'error',
      'no-new-func': 'error',
      'no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
      // Users' text stays text.
      'no-restricted-properties': [
        'error',
        ...['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map((property) => ({ property, message: 'Build elements with el().' })),
        { property: 'checkVisibility', message: 'Safari 17.0 lacks it; use isShowing().' },
      ],
    },
  },
  { files: ['static/**', 'internal/**'], languageOptions: { globals: globals.browser } },
  { ignores: ['static/**', 'internal/**'], languageOptions: { globals: globals.node } },
];
