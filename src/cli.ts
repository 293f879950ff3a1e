#!/usr/bin/env node
// With every entry importing the main one, the build makes one shared chunk instead of four, which loads faster.
import './index';
import { main } from './cli/main';

process.exitCode = await main(process.argv.slice(2));
