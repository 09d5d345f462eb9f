export { enableModule, type EnableModuleOptions } from "./enable-module";
