import { FLAGS } from "../../protocol/flags";

/** Code that is written for an older Atlas. It counts only if the compiler has a matching error within its span. */
export interface Hint {
  start: number;
  end: number;
  error: RegExp;
  cause: string;
  change: string;
}

const RETIRED = ["requirePostOps", "allowAllocateValueFailure"];
const NO_POST_OPS = "Atlas 1.5 dropped the postOps hook.";
const MOVE_WORK = "Work that follows the auction goes in _allocateValueCall, which runs even if nobody wins.";

/** Finds older idioms in a file whose comments and strings are blanked out. A failed compile gives no AST to read. */
export function olderCode(code: string): Hint[] {
  return [configs, retiredMembers, hooks, shortfalls].flatMap((find) => find(code));
}

function configs(code: string): Hint[] {
  return [...code.matchAll(/(?:\b\w+\s*\.\s*)?\bCallConfig\s*\((\s*\{)?/g)].flatMap((match): Hint[] => {
    const { items, end } = listAt(code, match.index + match[0].length);
    const span = { start: match.index, end, error: /argument/i };
    if (!match[1]) {
      if (items.length !== FLAGS.length - 1) return [];
      const cause = `CallConfig has ${FLAGS.length} flags, and this has the ${items.length} of Atlas 1.6.0.`;
      return [{ ...span, cause, change: "Add false as the last argument, for checkMetacallGasLimit." }];
    }
    const names = items.map((item) => item.split(":")[0].trim());
    const retired = RETIRED.filter((name) => names.includes(name));
    const missing = FLAGS.filter((flag) => !names.includes(flag));
    if (retired.length === 0 && !missing.includes("checkMetacallGasLimit")) return [];
    const changes = [
      retired.length > 0 && `Remove ${retired.join(" and ")}.`,
      missing.length > 0 && `Add ${missing.map((flag) => `${flag}: false`).join(", ")}.`,
      retired.includes("requirePostOps") && MOVE_WORK,
    ];
    const cause = `This CallConfig is for ${retired.length > 0 ? "Atlas before 1.5" : "Atlas 1.6.0, as in the public guide"}.`;
    return [{ ...span, cause, change: changes.filter(Boolean).join(" ") }];
  });
}

function retiredMembers(code: string): Hint[] {
  const members = /\.\s*([rR]equirePostOps|[aA]llowAllocateValueFailure|needsPostOpsCall|PostOps)\b/g;
  return [...code.matchAll(members)].map(({ index, 1: name }) => {
    const span = { ...statementAt(code, index), error: new RegExp(`"${name}" not found`) };
    if (name === "PostOps") return { ...span, cause: NO_POST_OPS, change: "Use ExecutionPhase.AllocateValue." };
    const advice = name.includes("PostOps") ? MOVE_WORK : "A revert in _allocateValueCall always fails the metacall.";
    return { ...span, cause: `Atlas 1.5 dropped ${name}.`, change: `Remove this use of it. ${advice}` };
  });
}

function hooks(code: string): Hint[] {
  return [...code.matchAll(/\bfunction\s+(_postOpsCall|_allocateValueCall)\s*\(/g)].flatMap((match): Hint[] => {
    const { items, end } = listAt(code, match.index + match[0].length);
    const span = { start: match.index, end: statementAt(code, end).end, error: /does not override anything/ };
    if (match[1] === "_postOpsCall") {
      return [
        {
          ...span,
          cause: NO_POST_OPS,
          change: `Move this body to the end of _allocateValueCall, which also gets solved and runs even if nobody wins. Then delete _postOpsCall.`,
        },
      ];
    }
    if (items.length !== 3) return [];
    const cause = "Since Atlas 1.5 the allocate hook takes solved first, and runs even if nobody wins.";
    return [{ ...span, cause, change: `Write: function _allocateValueCall(bool solved, ${items.join(", ")})` }];
  });
}

function shortfalls(code: string): Hint[] {
  return [...code.matchAll(/\.\s*shortfall\s*\(\s*\)/g)].map(({ index, 0: call }) => {
    const span = statementAt(code, index);
    const before = code.slice(span.start, index).replace(/\s+/g, " ");
    const atlas = /(\w+ ?\((?:[^()]|\([^()]*\))*\)|[\w.]+) ?$/.exec(before.slice(-200))?.[1] ?? "IAtlas(atlas)";
    return {
      ...span,
      end: Math.max(span.end, index + call.length),
      error: /tuple\(uint256,\s?uint256\)|number of (components|arguments in return)/,
      cause: "Since Atlas 1.5 shortfall() returns two values: the gas liability and the open loan.",
      change:
        `Write: (uint256 gasLiability, uint256 borrowLiability) = ${atlas}.shortfall(); ` +
        `Their sum is all that is owed. To settle: ${atlas}.reconcile{value: borrowLiability}(gasLiability);`,
    };
  });
}

/** The items of the bracketed list that begins at `start`, and where it ends. */
function listAt(code: string, start: number): { items: string[]; end: number } {
  const items = [""];
  let end = start;
  for (let depth = 0; end < code.length; end++) {
    const character = code[end];
    if ("([{".includes(character)) depth++;
    if (")]}".includes(character) && --depth < 0) break;
    if (character === "," && depth === 0) items.push("");
    else items[items.length - 1] += character;
  }
  return { items: items.map((item) => item.replace(/\s+/g, " ").trim()).filter(Boolean), end };
}

/** From the end of the statement before an offset to the next semicolon or brace. */
function statementAt(code: string, offset: number): { start: number; end: number } {
  const start = Math.max(code.lastIndexOf(";", offset), code.lastIndexOf("}", offset)) + 1;
  const length = code.slice(offset).search(/[;{]/);
  return { start, end: length < 0 ? code.length : offset + length };
}
