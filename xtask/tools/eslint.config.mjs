import js from '@eslint/js';
import globals from 'globals';

export default [
  js.configs.recommended,
  // Modules run on Node.js, and plain scripts in a page.
  { files: ['**/*.mjs'], languageOptions: { globals: globals.node } },
  { files: ['**/*.js'], languageOptions: { globals: globals.browser } },
];
