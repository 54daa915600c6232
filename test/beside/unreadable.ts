import { rewriteSource } from './source.js';

rewriteSource(() => 'function () { [native code] }');
