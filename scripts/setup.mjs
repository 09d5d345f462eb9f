// Makes a clone ready to run: installs from the lockfile unless that is done, then builds unless that is done.
// With --real it also installs test/real.
import path from "node:path";
import { install } from "./install.mjs";

install(path.join(import.meta.dirname, ".."));
if (process.argv.includes("--real")) await import("./install-real.mjs");
await import("./build.mjs");
