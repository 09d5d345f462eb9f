import { type MochaOptions, reporters, Runner } from "mocha";

/** Mocha's usual report, with the totals on one last line. */
class TotalsReporter extends reporters.Spec {
  constructor(runner: Runner, options: MochaOptions) {
    super(runner, options);
    runner.once(Runner.constants.EVENT_RUN_END, () => {
      console.log(`${this.stats.passes} passed, ${this.stats.failures} failed`);
    });
  }
}

export = TotalsReporter;
