const { toString } = Function.prototype;

/** Has the library, and nobody else, read something else for the source of each function. */
export function rewriteSource(rewrite) {
  Function.prototype.toString = function () {
    const source = toString.call(this);
    const [, , caller] = new Error().stack.split('\n');
    return /\blibs[\\/]/.test(caller) ? rewrite(source) : source;
  };
}
