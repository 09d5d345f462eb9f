import { type MochaOptions, reporters, Runner } from "mocha";

/** Mocha's usual report, with the totals on one last line. */
class TotalsReporter extends reporters.Spec {
  constructor(runner: Runner, options: MochaOptions) {
    super(runner, options);
    // After a worker dies, Mocha can run out of work and exit with 0, having reported nothing.
    const unfinished = () => {
      console.error("The run ended before its last test. Look above for an error that stopped a worker.");
      process.exitCode = 1;
    };
    process.once("exit", unfinished);
    runner.once(Runner.constants.EVENT_RUN_END, () => {
      process.off("exit", unfinished);
      console.log(`${this.stats.passes} passed, ${this.stats.failures} failed`);
    });
  }
}

export = TotalsReporter;
