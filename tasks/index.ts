import { deploy } from "./deploy";
import { newModule } from "./new-module";
import type { Task } from "./task";

/** Every task of the plugin. */
export const TASKS: readonly Task[] = [newModule, deploy];
