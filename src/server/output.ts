import type { Readable } from 'node:stream'
import { stripVTControlCharacters } from 'node:util'

export type Sign = 'ready' | 'crashed' | 'eula' | 'port-taken' | 'java-too-old' | 'restart'

const MAX_LINE_LENGTH = 65_536

// `[12:00:00 INFO]: ` on Paper, with one more bracket on vanilla and Fabric and two on Forge. It ends at the
// first colon outside a bracket, or at Fabric's `(Minecraft)`, so it can never take in the `<name>` or `[name]`
// that starts a chat line.
const LOG_PREFIX = /^[>\s]*(?:\[[^\]]*\](?: \[[^\]]*\]){0,3}(?:: | \(Minecraft\) ))?/
const SIGNS: [Sign, RegExp][] = [
  ['ready', /^Done \(\d[\d.,]* ?s\)!/],
  // Vanilla ends with status 0 after a crash, just as after `stop`.
  ['crashed', /^(?:Encountered an unexpected exception|Exception stopping the server)\s*$/],
  ['crashed', /^(?:This crash report has been saved to:|We were unable to save this crash report)/],
  // The watchdog of Spigot and Paper, which goes on to act like `/restart`.
  ['crashed', /^The server has stopped responding!/],
  // Printed and not logged, so Paper marks it with the stream and the class.
  [
    'restart',
    /^(?:\[STDOUT\] \[org\.spigotmc\.RestartCommand\] )?(?:Attempting to restart with |Startup script '.*' does not exist!)/,
  ],
  ['eula', /^You need to agree to the EULA/],
  ['port-taken', /^(?:\*+ )?FAILED TO BIND TO PORT/],
  ['java-too-old', /^(?:Exception in thread "\w+" )?java\.lang\.UnsupportedClassVersionError/],
  ['java-too-old', /^Minecraft [\w. ]+ requires running the server with Java \d+/],
]

/** What a line of the server's output says about its state, if anything. */
export function signIn(line: string): Sign | undefined {
  const message = stripVTControlCharacters(line).replace(LOG_PREFIX, '')
  return SIGNS.find(([, pattern]) => pattern.test(message))?.[0]
}

export const CLASS_VERSION_OF_JAVA_0 = 44

/** The Java release that a `java-too-old` line asks for. */
export function javaWantedIn(line: string): number | undefined {
  const classVersion = /(?:class file|major\.minor) version (\d+)/.exec(line)?.[1]
  if (classVersion) return Number(classVersion) - CLASS_VERSION_OF_JAVA_0
  return Number(/with Java (\d+)/.exec(line)?.[1]) || undefined
}

/** Drains a stream line by line. Unlike `readline` it cuts an endless line, so memory stays bounded. */
export function readLines(stream: Readable, onLine: (line: string) => void): void {
  let rest = ''
  const flush = (): void => {
    if (rest !== '') onLine(rest)
    rest = ''
  }
  stream.setEncoding('utf8')
  stream.on('data', (text: string) => {
    const lines = (rest + text).split(/\r?\n/)
    rest = lines.pop()!
    for (const line of lines) onLine(line)
    if (rest.length > MAX_LINE_LENGTH) flush()
  })
  stream.on('end', flush)
  // A console that breaks is one that has ended.
  stream.on('error', flush)
}
