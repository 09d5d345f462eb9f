import type { Host } from "./host";

/** A word that must follow the task's name or one that may, the words that remain, `--name value`, or a bare `--name`. */
export type Parameter = { description: string } & (
  | { kind: "positional" }
  | { kind: "optional" }
  | { kind: "rest" }
  | { kind: "option"; default?: string }
  | { kind: "flag" }
);

type ParameterSet = Record<string, Parameter>;

type ParameterValue<P extends Parameter> = P extends { kind: "flag" }
  ? boolean
  : P extends { kind: "rest" }
    ? string[]
    : P extends { kind: "positional" } | { default: string }
      ? string
      : string | undefined;

/** The values that a task gets for its parameters. */
export type Arguments<P extends ParameterSet> = { [Name in keyof P]: ParameterValue<P[Name]> };

/** A task, as both Hardhats register it. */
export interface Task<P extends ParameterSet = ParameterSet, Result = unknown> {
  name: string;
  description: string;
  parameters: P;
  /** Does the work, with `import()` for whatever it needs. The result is what `--json` prints and `hre.run` returns. */
  run(args: Arguments<P>, host: Host): Promise<Result>;
  /** The result as lines for a person. */
  describe(result: Result, host: Host): string[];
  /** Whether the process exits with 1, after it has printed the result. */
  failed?(result: Result): boolean;
  /** For a task that goes on after its result is printed: resolves once it has ended. */
  linger?(result: Result): Promise<void>;
}

/** A task that reports something lists this as its `json` parameter, and `runTask` does the rest. */
export const JSON_FLAG = { kind: "flag", description: "Print the result as JSON, and nothing else" } as const;

/** Infers the types of a task's arguments and result from its declaration. */
export function defineTask<const P extends ParameterSet, Result>(task: Task<P, Result>): Task<P, Result> {
  return task;
}
