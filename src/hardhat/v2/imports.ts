import { AtlasError } from "../../base/errors";
import { openZeppelinMistake } from "../openzeppelin";

/** Explains a failure to resolve imports that comes of using Atlas's contracts. Any other error passes through. */
export function explainImports(root: string, error: unknown): unknown {
  const { message, messageArguments } = error as Error & { messageArguments?: { sourcenames?: string } };
  const names = messageArguments?.sourcenames;
  if (names === undefined || !/'(@|hardhat-)?atlas\//.test(names)) return openZeppelinMistake(root, message) ?? error;
  return new AtlasError(
    "AMBIGUOUS_IMPORT",
    `One file is imported as both ${names}, and Hardhat 2 allows one spelling in a project.`,
    "Start every import of Atlas's contracts the same way. The presets use @atlas/, as in @atlas/dapp/DAppControl.sol.",
  );
}
