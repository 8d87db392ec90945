// Sorts one list of arguments into Java's, Russet's and the server's.
import { basename } from 'node:path'
import type { Command } from 'commander'
import { distance } from 'fastest-levenshtein'
import { UsageError } from '../../codec/errors.ts'
import { plural } from '../../codec/wording.ts'
import type { PeelOptions } from '../../peel/peel.ts'
import { optionsFrom } from '../peel.ts'
import { withSettings } from '../peel-settings.ts'
import { readArgumentsFile } from './arguments-file.ts'
import { COMMA, defineFlags, type Flags } from './flags.ts'
import { ARGUMENTS_FILE, isJvmOption, JVM_OPTION_WITH_VALUE } from './recognize.ts'

export interface CommandLine {
  flags: Flags
  peelOptions: PeelOptions
  jvmOptions: string[]
  serverArgs: string[]
  /** What the user should know about how it was read. */
  notes: string[]
}

interface Sorted {
  jvm: string[]
  own: string[]
  server: string[]
}

export async function readCommandLine(args: string[]): Promise<CommandLine> {
  const command = defineFlags()
  const given = sortArguments(args, command)
  const file = given.own.length + given.server.length === 0 ? readArgumentsFile() : undefined
  const { jvm, own, server } = file ? sortArguments([...given.jvm, ...file.args], command) : given
  const flags = command.parse(own, { from: 'user' }).opts<Flags>()
  const { worldDirs = [], outputDirs, serverJar } = flags
  if (flags.image !== undefined) throw new UsageError('bad-argument', '--image needs russet peel --dry-run')
  if (outputDirs && outputDirs.length !== worldDirs.length) {
    const counts = `${plural(outputDirs.length, 'folder')} and --world-dirs ${worldDirs.length}`
    throw new UsageError('bad-output-dirs', `--output-dirs names ${counts}; give one for each`)
  }
  if (serverJar === undefined && worldDirs.length === 0 && server.length > 0) {
    const reason = `unexpected ${JSON.stringify(server[0])}; give --world-dirs, --server-jar or both`
    throw new UsageError('bad-argument', reason)
  }
  const notes = file
    ? [`Arguments are from ${ARGUMENTS_FILE}${file.codePage ? `, read as ${file.codePage}` : ''}`]
    : []
  const peelOptions = await withSettings(optionsFrom(flags, command), [], flags.config)
  return { flags, peelOptions, jvmOptions: jvm, serverArgs: server, notes }
}

function sortArguments(args: string[], command: Command): Sorted {
  const sorted: Sorted = { jvm: [], own: [], server: [] }
  const rest = [...args]
  for (let arg = rest.shift(); arg !== undefined; arg = rest.shift()) {
    const option = command.options.find(({ long, short }) => long === arg.split('=')[0] || short === arg)
    const isAtStart = sorted.own.length + sorted.server.length === 0
    if (arg === '--') sorted.server.push(...rest.splice(0).map(refuseSparingFlag))
    else if (isBukkitFlag(arg, rest[0])) sorted.server.push(arg)
    else if (arg === '--help' || (option && rest[0] === '--help')) command.help()
    else if (option?.required && !arg.includes('=')) sorted.own.push(arg, takeOwnValue(arg, rest))
    else if (option) sorted.own.push(arg)
    else if (arg === '-jar') refuseOtherJar(takeValue(arg, rest))
    else if (JVM_OPTION_WITH_VALUE.test(arg)) sorted.jvm.push(arg, takeValue(arg, rest))
    else if (isJvmOption(arg) || (isAtStart && arg.startsWith('@'))) sorted.jvm.push(arg)
    else {
      refuseNearMiss(arg, command)
      sorted.server.push(arg)
    }
  }
  return sorted
}

/** PotatoPeeler knows no `--`, so with one of these after it a script has been sparing the world. */
function refuseSparingFlag(arg: string): string {
  if (!['--dry-run', '--skip-peeler', '--output-dirs', '--cool-down'].includes(arg)) return arg
  throw new UsageError('bad-argument', `${arg} would go to the server; put it before --`)
}

/** Bukkit has two flags that look like Russet's. */
function isBukkitFlag(arg: string, next = ''): boolean {
  const [name, value = next] = arg.split('=')
  return name === '--world-dir' || ((name === '--config' || name === '-c') && value.endsWith('.properties'))
}

/** Commander would take the next flag for the value, and `--server-jar --dry-run` would be a real peel. */
function takeValue(flag: string, rest: string[]): string {
  const value = rest.shift()
  if (value !== undefined && !value.startsWith('-')) return value
  throw new UsageError(
    'bad-argument',
    `${flag} needs a value${value ? `, not ${JSON.stringify(value)}` : ''}`,
  )
}

function takeOwnValue(flag: string, rest: string[]): string {
  let value = takeValue(flag, rest)
  if (!flag.endsWith('-dirs')) return /^\+?(\d+)$/.exec(value.normalize('NFKC'))?.[1] ?? value
  // A space after a comma does not end a list of folders.
  while (COMMA.test(value.slice(-1)) && /^(?!-|nogui$)./.test(rest[0] ?? '')) value += rest.shift()
  return value
}

/** Whoever only puts `russet` in the place of `java` leaves PotatoPeeler's jar in the line. */
function refuseOtherJar(jar: string): void {
  if (/potato|peeler/i.test(basename(jar))) return
  throw new UsageError('bad-argument', `leave out -jar ${jar}; the server's jar goes after --server-jar`)
}

function refuseNearMiss(arg: string, command: Command): void {
  const name = arg.split('=')[0]!.normalize('NFKC')
  const flags = command.options.map(({ long }) => long!)
  const meant = flags
    .filter((flag) => isNearMiss(name, flag))
    .sort((a, b) => distance(name, a) - distance(name, b))[0]
  if (meant === undefined) return
  const reason = `unknown option ${JSON.stringify(arg)}; did you mean ${meant}? If it is for the server, put it after --`
  throw new UsageError('bad-argument', reason)
}

function isNearMiss(name: string, flag: string): boolean {
  const letters = (text: string) => text.toLowerCase().replace(/[^\p{L}\d]/gu, '')
  const [typed, known] = [letters(name), letters(flag)]
  // Without a dash it may well be a value, such as a world's name.
  if (!/^[\p{Pd}\u2212]/u.test(name)) return typed === known && flag.lastIndexOf('-') > 1
  const isCutShort = ['dry', 'skip', 'out', 'output'].includes(typed) && known.startsWith(typed)
  return isCutShort || distance(typed, known) <= (known.length < 6 ? 1 : 2)
}
