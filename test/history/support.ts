import type { Host } from "../../tasks/host";
import { report } from "../../tasks/report";
import { runTask } from "../../tasks/run";
import { printedBy } from "../support/printed";
import { runWith } from "../support/tasks";

type Options = Parameters<typeof runWith<typeof report.parameters, unknown>>[2];

/** The result of `atlas:report`. */
export const reportOn = (host: Host, target: string, options: Options = {}) =>
  runWith(report, host, { target, ...options });

/** What `atlas:report` prints, with its progress where Hardhat puts it. */
export function printedReport(host: Host, target: string, options: Options = {}) {
  const printing = { ...host, report: (line: string) => void process.stdout.write(`${line}\n`) };
  return printedBy(() => runTask(report, { target, ...options }, printing));
}
