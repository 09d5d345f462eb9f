export type { Bond } from "../../core/bond-plan";
