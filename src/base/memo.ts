/** Remembers the answers to the `size` keys that were asked for last. It shares one in flight, and forgets a failure. */
export function memo<Value>(size: number): (key: string, load: () => Promise<Value>) => Promise<Value> {
  const answers = new Map<string, Promise<Value>>();
  return (key, load) => {
    const known = answers.get(key);
    const answer = known ?? load();
    answers.delete(key);
    answers.set(key, answer);
    if (answers.size > size) answers.delete(answers.keys().next().value!);
    if (!known) answer.catch(() => answers.get(key) === answer && answers.delete(key));
    return answer;
  };
}
