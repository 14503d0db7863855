#!/usr/bin/env node
/** The `ndidx` command. */
import { runProgram } from "./program.js";

process.exitCode = await runProgram(process.argv.slice(2), process);
