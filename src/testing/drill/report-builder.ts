import type { MetacallOutcome } from "../../core/result/types";
import { type GasUse, peaks } from "./hook-gas";
import {
  describeEnding,
  type DrillFinding,
  type DrillReport,
  type DrillRule,
  type DrillScenario,
  printable,
  type Problem,
  WARNING_RULES,
} from "./report";

/** Collects scenarios, and joins the problems that several of them show into one finding. */
export class ReportBuilder {
  readonly #scenarios: DrillScenario[] = [];
  readonly #findings = new Map<string, DrillFinding>();
  readonly #gas: GasUse[] = [];

  constructor(private readonly waive: readonly DrillRule[]) {}

  /** Adds a scenario that was a metacall. */
  addMetacall(name: string, result: MetacallOutcome, problems: Problem[]): void {
    this.#add(describeEnding(name, result), problems);
  }

  /** Adds a scenario of `count` calls by an untrusted caller. */
  addCalls(name: string, count: number, problems: Problem[]): void {
    const harmful = problems.length > 0;
    const summary = `${count} calls, ${harmful ? problems.length : "none"} harmful`;
    this.#add({ name, status: harmful ? "admitted" : "refused", outcome: [], summary }, problems);
  }

  /** Adds a scenario that could not be run. */
  skip(name: string, reason: string): void {
    this.#add({ name, status: "skipped", outcome: [], summary: `skipped: ${reason}` }, []);
  }

  /** Adds what the hooks of one metacall used. */
  addGas(uses: GasUse[]): void {
    this.#gas.push(...uses);
  }

  /** The report of all that was added. */
  build(): DrillReport {
    const all = [...this.#findings.values()];
    const isWarning = ({ rule }: DrillFinding): boolean => WARNING_RULES.some((name) => name === rule);
    return printable({
      scenarios: this.#scenarios,
      gas: peaks(this.#gas),
      findings: all.filter((finding) => !isWarning(finding)),
      warnings: all.filter(isWarning),
    });
  }

  #add(scenario: DrillScenario, problems: Problem[]): void {
    this.#scenarios.push(scenario);
    for (const { key, ...problem } of problems) {
      const id = `${problem.rule} ${key}`;
      const waived = this.waive.includes(problem.rule);
      const finding = this.#findings.get(id) ?? { ...problem, scenarios: [], waived };
      if (!finding.scenarios.includes(scenario.name)) finding.scenarios.push(scenario.name);
      this.#findings.set(id, finding);
    }
  }
}
