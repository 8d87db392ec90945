import { createRequire } from 'node:module'
import { Command } from 'commander'
import { addConsoleCommand } from './console.ts'
import { addDatapackCommand } from './datapack.ts'
import { addDoctorCommand } from './doctor.ts'
import { addInitCommand } from './init.ts'
import { addNbtCommands } from './nbt/index.ts'
import { addPeelCommand } from './peel.ts'
import { addPluginCommand } from './plugin.ts'
import { addRestartCommand } from './restart.ts'
import { addRunCommand } from './run.ts'
import { addStatusCommand } from './status.ts'
import { addUndoCommand } from './undo.ts'
import { ERROR_OUTPUT, refuseFlagsAsValues } from './usage.ts'
import { addWorldCommands } from './world/index.ts'

/** Every command, with its flags. */
export function createProgram(): Command {
  const { version, description } = createRequire(import.meta.url)('../../package.json')
  const program = new Command('russet').description(description).version(version).exitOverride()
  // Commands inherit these, so they come first. Without the second, a --version after a command would end it with 0.
  program.configureOutput(ERROR_OUTPUT).enablePositionalOptions()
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
  refuseFlagsAsValues(program)
  program.addHelpText(
    'after',
    `
"russet <command> --help" lists a command's flags. For a new server: init, doctor, run.

PotatoPeeler's command line works too, and so does its potatopeeler.args:
  russet [JVM options] --world-dirs <dirs> [--server-jar <jar>] [server arguments]
  russet --world-dirs --help    lists its options

So does MCA Selector's:
  russet --mode <mode> --world <dimension folder> [flags]
  russet --mode --help          lists its flags`,
  )
  return program
}
