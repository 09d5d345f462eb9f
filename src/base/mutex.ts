/** Runs jobs one at a time, in the order in which they came. A job that fails does not stop the next. */
export class Mutex {
  #last: Promise<unknown> = Promise.resolve();

  /** Runs `job` once every earlier job has ended. */
  run<Result>(job: () => Promise<Result> | Result): Promise<Result> {
    const result = this.#last.then(() => job());
    this.#last = result.catch(() => undefined);
    return result;
  }

  /** Resolves once the jobs that are queued now have ended. */
  async idle(): Promise<void> {
    await this.#last;
  }
}

/**
 * One value for each pair of an owner and a key in any letter case, kept for as long as the owner lives.
 * @example const mutexOf = sharedBy(() => new Mutex()); await mutexOf(rpc, address).run(job);
 */
export function sharedBy<Value>(create: () => Value): (owner: object, key?: string) => Value {
  const owners = new WeakMap<object, Map<string, Value>>();
  return (owner, key = "") => {
    const values = owners.get(owner) ?? new Map<string, Value>();
    const value = values.get(key.toLowerCase()) ?? create();
    owners.set(owner, values.set(key.toLowerCase(), value));
    return value;
  };
}
