import { deploy } from "./deploy";
import { newModule } from "./new-module";
import { newSolver } from "./new-solver";
import { node } from "./node";
import { presets } from "./presets";
import type { Task } from "./task";

/** Every task of the plugin. */
export const TASKS: readonly Task[] = [newModule, newSolver, presets, deploy, node];
