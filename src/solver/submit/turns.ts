/** Runs jobs one at a time, in the order in which they came. */
export class Turns {
  #last: Promise<unknown> = Promise.resolve();

  take<Result>(job: () => Promise<Result>): Promise<Result> {
    const result = this.#last.then(job);
    this.#last = result.catch(() => undefined);
    return result;
  }
}

/** One value for each pair of a provider and a key, so that all who use the same account find the same one. */
export function sharedBy<Value>(create: () => Value): (provider: object, key: string) => Value {
  const providers = new WeakMap<object, Map<string, Value>>();
  return (provider, key) => {
    const values = providers.get(provider) ?? new Map<string, Value>();
    const value = values.get(key.toLowerCase()) ?? create();
    providers.set(provider, values.set(key.toLowerCase(), value));
    return value;
  };
}
