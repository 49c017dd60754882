export type Unlock = () => void;

/** First-come, first-served locks, one for each object. A free lock is taken without waiting. */
export class Locks {
  readonly #waiting = new WeakMap<object, (() => void)[] | undefined>();

  take(owner: object): Unlock | Promise<Unlock> {
    const queue = this.#waiting.get(owner);
    const unlock = (): void => {
      const next = this.#waiting.get(owner)?.shift();
      if (next === undefined) this.#waiting.set(owner, undefined);
      else next();
    };
    if (queue === undefined) {
      this.#waiting.set(owner, []);
      return unlock;
    }
    return new Promise((resolve) => {
      queue.push(() => {
        resolve(unlock);
      });
    });
  }
}
