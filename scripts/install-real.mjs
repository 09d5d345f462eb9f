// Installs test/real: the other projects' contracts and tools that only tests use.
import path from "node:path";
import { install } from "./install.mjs";

// Its packages are read as files or run as programs, so their peers and install scripts are not needed.
install(path.join(import.meta.dirname, "..", "test", "real"), "--legacy-peer-deps --ignore-scripts");
await import("../test/real/unpack.mjs");
