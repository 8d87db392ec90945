#!/usr/bin/env node
import { CommanderError } from 'commander'
import { codeOf, messageOf, UsageError } from '../codec/errors.ts'
import { isMcaSelectorLine } from './mca-selector/recognize.ts'
import { isPotatoPeelerLine } from './potato-peeler/recognize.ts'
import { createProgram } from './program.ts'

const EXIT_GRACE = 1000
/** For `start`, Commander would suggest `restart`, which peels. */
const GUESSES = new Map([
  [
    'start',
    '"russet run" starts Russet, and "russet console russet server start" a server that it has stopped',
  ],
  ['stop', '"russet console stop" stops the server, and Ctrl-C or SIGTERM ends Russet too'],
])

const program = createProgram()

try {
  await dispatch(process.argv.slice(2))
} catch (error) {
  process.exitCode = report(error)
}
// A timer or a socket that a plugin or a script has left open must not keep Russet alive.
setInterval(() => {
  if (process.stdout.writableLength + process.stderr.writableLength === 0) process.exit()
}, EXIT_GRACE).unref()

/** Other tools' command lines have no command word, so they are told apart before Commander sees them. */
async function dispatch(args: string[]): Promise<void> {
  if (isMcaSelectorLine(args)) {
    const { runAsMcaSelector } = await import('./mca-selector/run.ts')
    await runAsMcaSelector(args, program)
  } else if (isPotatoPeelerLine(args)) {
    const { runAsPotatoPeeler } = await import('./potato-peeler/run.ts')
    process.exitCode = await runAsPotatoPeeler(args)
  } else {
    await refuseConsoleCommand(args)
    await program.parseAsync()
  }
}

/** The console's commands start with `russet` too, so they get typed into a shell, as do those of a service. */
async function refuseConsoleCommand(args: string[]): Promise<void> {
  if (program.commands.some((command) => command.name() === args[0])) return
  const advice = GUESSES.get(args[0] ?? '')
  if (advice) throw new UsageError('bad-argument', `unknown command '${args[0]}'; ${advice}`)
  const { COMMANDS } = await import('../app/commands.ts')
  const line = `russet ${args.join(' ')}`
  if (!COMMANDS.some(({ name }) => line === `russet ${name}`)) return
  throw new UsageError(
    'bad-argument',
    `"${line}" is for Russet's console; from a shell, use: russet console ${line}`,
  )
}

function report(error: unknown): number {
  // Commander has printed its own message, or the help that was asked for.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2
  const isBug = codeOf(error) === undefined && error instanceof Error
  process.stderr.write(`russet: ${isBug ? error.stack : messageOf(error)}\n`)
  return error instanceof UsageError ? 2 : 1
}
