// `tsc --checkJs`, for the files that Biome checks. The others are older than both checks, and
// tsc cannot leave out a file that a checked one imports, so what it says of them is dropped.

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";

/** @type {string[]} */
const includes = JSON.parse(readFileSync("biome.json", "utf8")).files.includes;
const run = spawnSync("tsc", ["--pretty", "false"], { encoding: "utf8", maxBuffer: Infinity });
const reports = (run.stdout ?? "").split(/\n(?=\S)/).filter((report) => report.trim());
if (run.status !== 0 && reports.length === 0) throw run.error ?? new Error(run.stderr);
const faults = reports.filter((report) => !includes.includes(`!${report.split("(")[0]}`));
console.log(faults.join("\n") || "tsc: no faults.");
process.exit(faults.length ? 1 : 0);
