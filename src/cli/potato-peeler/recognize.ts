// This runs before every command, so it loads nothing else of the mode.
import { existsSync } from 'node:fs'

export const ARGUMENTS_FILE = 'potatopeeler.args'

/** Java's own options that take the next argument as their value. */
export const JVM_OPTION_WITH_VALUE =
  /^(-cp|-classpath|--(class-path|module-path|add-(opens|exports|modules|reads)|enable-native-access))$/

const JVM_OPTIONS = [
  /^-[XD]./,
  /^-(javaagent|agentlib|agentpath|verbose):/,
  /^-(server|client|d64|showversion|esa|dsa|(ea|da|enableassertions|disableassertions)(:.*)?)$/,
  /^--(enable-preview$|illegal-(native-)?access=|sun-misc-unsafe-memory-access=)/,
]
const OWN_FLAG =
  /^--(world-dirs|output-dirs|server-jar|min-inhabited|cool-down|threads-num|max-log-size|retain-log-files|verbose|dry-run|skip-peeler)(=|$)/

/** Whether these arguments are PotatoPeeler's, and not a command of Russet's own. */
export function isPotatoPeelerLine(args: string[]): boolean {
  const [first] = args
  if (first === undefined) return existsSync(ARGUMENTS_FILE)
  if (isJvmOption(first) || first === '-jar' || first.startsWith('@')) return true
  // Any other word is a command, and a misspelt one must not turn into a peel.
  return (first.startsWith('-') || first === 'nogui') && args.some(isPotatoPeelerFlag)
}

export function isPotatoPeelerFlag(arg: string): boolean {
  return OWN_FLAG.test(arg)
}

export function isJvmOption(arg: string): boolean {
  return JVM_OPTIONS.some((form) => form.test(arg)) || JVM_OPTION_WITH_VALUE.test(arg.split('=')[0]!)
}
