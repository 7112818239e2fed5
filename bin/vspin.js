#!/usr/bin/env node
import { main } from "@vspin/cli";

process.exitCode = await main(process.argv.slice(2));
