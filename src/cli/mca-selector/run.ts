import { existsSync, mkdirSync, renameSync, rmdirSync, statSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import type { Command } from 'commander'
import { orFailure } from '../../world/failure.ts'
import { print, printText, warn } from '../output.ts'
import { Flags, parseCommandLine } from './command-line.ts'
import { HELP } from './flags.ts'
import { translate } from './translate.ts'

export async function runAsMcaSelector(given: string[], program: Command): Promise<void> {
  const flags = new Flags()
  let hasFailed = true
  try {
    await run(parseCommandLine(given, flags), program)
    hasFailed = !!process.exitCode
  } finally {
    if (hasFailed) setAsideOldSelection(flags)
  }
}

async function run(flags: Flags, program: Command): Promise<void> {
  if (flags.has('help')) return printText(HELP)
  if (flags.has('version')) return print([program.version()!])
  const isDebug = flags.take('debug') !== undefined
  const { args, folders } = translate(flags)
  // The modes that draw have no dry run of their own.
  const isOnlyShown = flags.unused().includes('dry-run') && flags.take('dry-run') !== undefined
  for (const name of flags.repeated) warn(`only the first --${name} counts`)
  for (const name of flags.unused()) warn(`--${name} has no effect here`)
  if (isDebug || isOnlyShown)
    warn(`${isOnlyShown ? 'would run' : 'running'}: russet ${args.map(quoted).join(' ')}`)
  if (isOnlyShown) return

  const made = folders.flatMap(makeFolders)
  try {
    await program.parseAsync(args, { from: 'user' })
  } catch (error) {
    // Only those that are still empty go.
    for (const folder of made.reverse()) orFailure(() => rmdirSync(folder))
    throw error
  }
}

/** Scripts for MCA Selector heed no exit status, and their next line would delete by an earlier run's selection. */
function setAsideOldSelection(flags: Flags): void {
  const path = flags.take('output') ?? ''
  if (flags.take('mode') !== 'select' || flags.has('dry-run') || !/\.csv$/i.test(path)) return
  if (!existsSync(path) || !statSync(path).isFile()) return
  const outcome = orFailure(() => renameSync(path, `${path}.old`) ?? {})
  const fate = 'failure' in outcome ? `cannot be renamed: ${outcome.failure.message}` : `is now ${path}.old`
  warn(`${path} is not this run's selection, and ${fate}`)
}

/** Returns those that were not there, the outermost first. */
function makeFolders(path: string): string[] {
  const outermost = mkdirSync(resolve(path), { recursive: true })
  const upTo = (dir: string): string[] =>
    dir.length > outermost!.length ? [...upTo(dirname(dir)), dir] : [dir]
  return outermost === undefined ? [] : upTo(resolve(path))
}

function quoted(arg: string): string {
  return /^[\w=:,./-]+$/.test(arg) ? arg : `'${arg.replaceAll("'", `'\\''`)}'`
}
