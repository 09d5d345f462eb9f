// The `solc` package's compiler, as Hardhat loads it in a process of its own. Emscripten puts a string argument on its
// 5 MB stack, at four bytes a character, so the compiler crashes on 1.3 MB of sources. This passes them on the heap.
import { createRequire } from "node:module";

type Exported = (...args: unknown[]) => unknown;

interface Soljson {
  cwrap(name: string, result: string | null, parameters: string[]): Exported;
  _malloc(size: number): number;
  _free(pointer: number): void;
  stringToUTF8(text: string, pointer: number, size: number): void;
}

const soljson = createRequire(__filename)("solc/soljson.js") as Soljson;
const cwrap = soljson.cwrap.bind(soljson);

soljson.cwrap = (name, result, parameters) => {
  if (name !== "solidity_compile") return cwrap(name, result, parameters);
  const compile = cwrap(name, result, ["number", ...parameters.slice(1)]);
  return (input, ...rest) => {
    const size = Buffer.byteLength(input as string) + 1;
    const pointer = soljson._malloc(size);
    soljson.stringToUTF8(input as string, pointer, size);
    try {
      return compile(pointer, ...rest);
    } finally {
      soljson._free(pointer);
    }
  };
};

export = soljson;
