import path from "node:path";
import { expect } from "chai";
import ts from "typescript";

describe("the types of hardhat-atlas/testing", () => {
  it("accept right arguments and refuse wrong ones", () => {
    const file = path.join(__dirname, "usage.ts");
    const program = ts.createProgram([file], {
      target: ts.ScriptTarget.ES2022,
      module: ts.ModuleKind.CommonJS,
      strict: true,
      esModuleInterop: true,
      skipLibCheck: true,
      types: [],
    });

    const errors = program.getSemanticDiagnostics(program.getSourceFile(file)).map(({ file, start, messageText }) => {
      const { line } = file!.getLineAndCharacterOfPosition(start!);
      return `line ${line + 1}: ${ts.flattenDiagnosticMessageText(messageText, "\n")}`;
    });

    expect(errors).to.deep.equal([]);
  });
});
