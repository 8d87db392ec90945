import { existsSync } from 'node:fs'
import { Command, InvalidArgumentError } from 'commander'
import * as value from '../option-values.ts'
import { addPeelCommand, type Flags as PeelFlags } from '../peel.ts'
import { ERROR_OUTPUT } from '../usage.ts'
import { ARGUMENTS_FILE } from './recognize.ts'

export interface Flags extends PeelFlags {
  serverJar?: string
  /** In minutes. */
  coolDown: number
  threadsNum?: number
  maxLogSize: number
  retainLogFiles: number
  verbose?: boolean
  skipPeeler?: boolean
}

/** Also those that Chinese and Japanese keyboards type. */
export const COMMA = /[,，、]/

/** PotatoPeeler's flags, and those of `russet peel`. */
export function defineFlags(): Command {
  const command = new Command('russet')
    .usage('[JVM options] [options] [server arguments]')
    .description(
      `PotatoPeeler's command line: peel, then start the server. With no options, they are read from ./${ARGUMENTS_FILE}.`,
    )
    .helpOption('--help')
    .exitOverride()
    .configureOutput(ERROR_OUTPUT)
    .option('--world-dirs <dirs>', 'one dimension for each path, with commas between', (text) =>
      pathsIn(text).map(asFound),
    )
    .option('--output-dirs <dirs>', 'write peeled copies here, and leave the originals alone', outputPathsIn)
    .option('--server-jar <jar>', 'afterwards run this jar, with the remaining arguments', asFound)
    .option('--cool-down <minutes>', 'do not peel again within this time', atLeast(0), 0)
    .option('--threads-num <count>', 'use at most this many threads', atLeast(1))
    .option('--max-log-size <bytes>', 'of one file in peeler_logs; 0 for no limit', atLeast(0), 2 << 20)
    .option('--retain-log-files <count>', 'how many files peeler_logs holds', atLeast(1), 10)
    .option('--verbose', 'log more')
    .option('--skip-peeler', 'only start the server')
  command.addOption(value.configOption('to peel by (default: none)'))
  for (const option of addPeelCommand(new Command()).options) {
    if (!command.options.some(({ long }) => long === option.long))
      command.addOption(option.hideHelp(option.long === '--image'))
  }
  return command
}

function atLeast(min: number): (text: string) => number {
  return value.wholeNumber(min, Number.MAX_SAFE_INTEGER)
}

/** A full-width comma separates too, unless there is a folder with it in its name. */
function pathsIn(text: string): string[] {
  return text
    .split(',')
    .flatMap((part) => (existsSync(part) ? part : part.split(COMMA).map((path) => path.trim())))
    .filter((path) => path !== '')
}

/** An empty list, as from a variable that was not set, must not turn a copy into a peel in place. */
function outputPathsIn(text: string): string[] {
  const paths = pathsIn(text)
  if (paths.length === 0) throw new InvalidArgumentError('expected folders with commas between them')
  return paths
}

/** A server's folder may have come from Windows, backslashes and all. */
function asFound(path: string): string {
  return [path, path.replaceAll('\\', '/')].find(existsSync) ?? path
}
