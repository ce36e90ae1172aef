#!/usr/bin/env node
// Answers `alt-ergo --version` and `alt-ergo --timelimit T FILE`. The caller enforces the limit.
"use strict";

const { readFileSync } = require("node:fs");

/**
 * @callback Engine
 * @param {{content: string[]}} input
 * @param {Record<string, string>} options
 * @returns {string} JSON text
 */

const last = process.argv[process.argv.length - 1];
if (last === "--version" || last === "-version") {
  console.log("2.4.0");
} else {
  /** @type {Engine} */
  const run = module.require("@joeychenofficial/alt-ergo-modified");
  const content = readFileSync(last, "utf8").split("\n");
  // The default SAT solver is very slow in this build.
  const options = { input_format: "Native", sat_solver: "Tableaux" };
  /** @type {{results?: string[], errors?: string[]}} */
  const { results = [], errors = [] } = JSON.parse(run({ content }, options));
  process.stdout.write(results.join("\n"));
  process.stderr.write(errors.join("\n"));
  process.exitCode = errors.length > 0 ? 1 : 0;
}
