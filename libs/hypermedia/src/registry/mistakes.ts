/** Collects what is wrong with an app's declarations, so that one boot reports all of it. */
export class Mistakes {
  readonly #found = new Set<string>();

  /** Notes a mistake: the class and member, what is wrong, and what to do. */
  add(where: string, problem: string, fix: string): void {
    this.#found.add(`${where}: ${problem}\n     Fix: ${fix}`);
  }

  /** Notes a warning as a mistake. It has its own fix. */
  addWarning(warning: string): void {
    this.#found.add(warning.replace(' Fix: ', '\n     Fix: '));
  }

  /** Throws those noted since the last call, if there are any. */
  throwIfAny(): void {
    if (this.#found.size === 0) return;
    const lines = [...this.#found].map((mistake, i) => `${String(i + 1).padStart(3)}. ${mistake}`);
    this.#found.clear();
    const count = lines.length === 1 ? '1 mistake' : `${lines.length} mistakes`;
    throw new Error(`nestjs-hypermedia found ${count}:\n${lines.join('\n')}`);
  }
}
