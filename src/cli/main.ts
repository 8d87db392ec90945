#!/usr/bin/env node
import { createRequire } from 'node:module'
import { Command, CommanderError } from 'commander'
import { codeOf, messageOf, UsageError } from '../codec/errors.ts'
import { addConsoleCommand } from './console.ts'
import { addDatapackCommand } from './datapack.ts'
import { addDoctorCommand } from './doctor.ts'
import { addInitCommand } from './init.ts'
import { isMcaSelectorLine } from './mca-selector/recognize.ts'
import { addNbtCommands } from './nbt/index.ts'
import { addPeelCommand } from './peel.ts'
import { addPluginCommand } from './plugin.ts'
import { isPotatoPeelerLine } from './potato-peeler/recognize.ts'
import { addRestartCommand } from './restart.ts'
import { addRunCommand } from './run.ts'
import { addStatusCommand } from './status.ts'
import { addUndoCommand } from './undo.ts'
import { addWorldCommands } from './world/index.ts'

const { version, description } = createRequire(import.meta.url)('../../package.json')
const program = new Command('russet').description(description).version(version).exitOverride()
addInitCommand(program)
addDoctorCommand(program)
addRunCommand(program)
addStatusCommand(program)
addRestartCommand(program)
addConsoleCommand(program)
addPeelCommand(program)
addUndoCommand(program)
addNbtCommands(program)
addDatapackCommand(program)
addWorldCommands(program)
addPluginCommand(program)
program.addHelpText(
  'after',
  `
PotatoPeeler's command line works too, and so does its potatopeeler.args:
  russet [JVM options] --world-dirs <dirs> [--server-jar <jar>] [server arguments]
  russet --world-dirs --help    lists its options

So does MCA Selector's:
  russet --mode <mode> --world <dimension folder> [flags]
  russet --mode --help          lists its flags`,
)

try {
  await dispatch(process.argv.slice(2))
} catch (error) {
  process.exitCode = report(error)
}

/** Other tools' command lines have no command word, so they are told apart before Commander sees them. */
async function dispatch(args: string[]): Promise<void> {
  if (isMcaSelectorLine(args)) {
    const { runAsMcaSelector } = await import('./mca-selector/run.ts')
    await runAsMcaSelector(args, program)
  } else if (isPotatoPeelerLine(args)) {
    const { runAsPotatoPeeler } = await import('./potato-peeler/run.ts')
    process.exitCode = await runAsPotatoPeeler(args)
  } else await program.parseAsync()
}

function report(error: unknown): number {
  // Commander has printed its own message, or the help that was asked for.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2
  const isBug = codeOf(error) === undefined && error instanceof Error
  process.stderr.write(`russet: ${isBug ? error.stack : messageOf(error)}\n`)
  return error instanceof UsageError ? 2 : 1
}
