import { readFileSync } from "node:fs";
import path from "node:path";
import { Extractor, ExtractorConfig, ExtractorLogLevel } from "@microsoft/api-extractor";
import { emptyFolder } from "../support/scratch";

const SILENT = { default: { logLevel: ExtractorLogLevel.None } };

/** API Extractor's report of one built entry point: every type that a user can reach, exported or not. */
export function typeReport(packageFolder: string, entry: string): string {
  const [folder, main] = [emptyFolder(), path.join(packageFolder, "dist", "src", entry, "index.d.ts")];
  const compilerOptions = { module: "nodenext", target: "es2022", strict: true, skipLibCheck: true, types: ["node"] };
  const config = ExtractorConfig.prepare({
    configObject: {
      projectFolder: packageFolder,
      mainEntryPointFilePath: main,
      newlineKind: "lf",
      compiler: { overrideTsconfig: { compilerOptions, files: [main] } },
      apiReport: {
        enabled: true,
        includeForgottenExports: true,
        reportFileName: entry,
        reportFolder: folder,
        reportTempFolder: folder,
      },
      messages: { compilerMessageReporting: SILENT, extractorMessageReporting: SILENT, tsdocMessageReporting: SILENT },
    },
    configObjectFullPath: undefined,
    packageJsonFullPath: path.join(packageFolder, "package.json"),
  });
  Extractor.invoke(config, { localBuild: true, messageCallback: (message) => (message.handled = true) });
  const report = readFileSync(path.join(folder, `${entry}.api.md`), "utf8");
  // The comments say only which declarations have no documentation.
  const code = /```ts\n([^]*)```/.exec(report)![1].replace(/^ *\/\/.*\n/gm, "");
  return `${code.replace(/\n+/g, "\n").trim()}\n`;
}
