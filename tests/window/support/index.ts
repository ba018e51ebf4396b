export { App } from "./app";
export { Cli, CliError } from "./cli";
export { test } from "./fixtures";
export { Page } from "./page";
export { fromRoot } from "./paths";
export { Server } from "./server";
export { Session } from "./session";
export { waitFor } from "./wait";
