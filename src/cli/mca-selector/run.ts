import { mkdirSync, rmdirSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import type { Command } from 'commander'
import { printable } from '../../codec/wording.ts'
import { orFailure } from '../../world/failure.ts'
import { parseCommandLine } from './command-line.ts'
import { HELP } from './flags.ts'
import { translate } from './translate.ts'

export async function runAsMcaSelector(given: string[], program: Command): Promise<void> {
  const flags = parseCommandLine(given)
  if (flags.has('help')) return void process.stdout.write(HELP)
  if (flags.has('version')) return void process.stdout.write(`${program.version()}\n`)
  const isDebug = flags.take('debug') !== undefined
  const { args, folders } = translate(flags)
  // The modes that draw have no dry run of their own.
  const isOnlyShown = flags.unused().includes('dry-run') && flags.take('dry-run') !== undefined
  for (const name of flags.repeated) note(`only the first --${name} counts`)
  for (const name of flags.unused()) note(`--${name} has no effect here`)
  if (isDebug || isOnlyShown)
    note(`${isOnlyShown ? 'would run' : 'running'}: russet ${args.map(quoted).join(' ')}`)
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

/** Returns those that were not there, the outermost first. */
function makeFolders(path: string): string[] {
  const outermost = mkdirSync(resolve(path), { recursive: true })
  const upTo = (dir: string): string[] =>
    dir.length > outermost!.length ? [...upTo(dirname(dir)), dir] : [dir]
  return outermost === undefined ? [] : upTo(resolve(path))
}

function note(text: string): void {
  process.stderr.write(`russet: ${printable(text)}\n`)
}

function quoted(arg: string): string {
  return /^[\w=:,./-]+$/.test(arg) ? arg : `'${arg.replaceAll("'", `'\\''`)}'`
}
