import { auctioneer } from "./auctioneer";
import { bond } from "./bond";
import { check } from "./check";
import { deploy } from "./deploy";
import { explain } from "./explain";
import { governance } from "./governance";
import { newModule } from "./new-module";
import { newSolver } from "./new-solver";
import { node } from "./node";
import { presets } from "./presets";
import { report } from "./report";
import { status } from "./status";
import type { Task } from "./task";

/** Every task of the plugin. */
export const TASKS: readonly Task[] = [
  newModule,
  newSolver,
  presets,
  check,
  deploy,
  status,
  governance,
  bond,
  explain,
  report,
  node,
  auctioneer,
];
