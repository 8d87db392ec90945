// Where Russet departs from Commander's ways with a wrong command line.
import type { Command, OutputConfiguration } from 'commander'

/** Starts Commander's errors as Russet's own start. */
export const ERROR_OUTPUT: OutputConfiguration = {
  outputError: (text, write) => write(text.replace(/^error:/, 'russet:')),
}

/** Commander takes whatever follows a flag for its value, so `--output $UNSET --dry-run` would be a real run. */
export function refuseFlagsAsValues(command: Command): void {
  const flags = ['-h', '--help', ...command.options.flatMap(({ short, long }) => [short, long])]
  for (const option of command.options.filter(({ required }) => required)) {
    command.on(`option:${option.name()}`, (value?: string) => {
      if (value && flags.includes(value.split('=')[0])) {
        command.error(`error: ${option.long} needs a value, not the flag ${value}`)
      }
    })
  }
  for (const inner of command.commands) refuseFlagsAsValues(inner)
}
