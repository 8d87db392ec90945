import { launchTextOf } from './account-options.ts'
import type { Launch } from './launch.ts'

const LONG_NAMES = [
  'universe|world|world-dir|world-container|level-name',
  'config|bukkit-settings|spigot-settings|paper|paper-settings|paper-dir|paper-settings-directory',
].join('|')
const OPTION = new RegExp(`^--?(?:[wWcbS]|${LONG_NAMES})(?==|$)`)
/** In a script, what follows the jar or Forge's argument file, up to the end of that command. */
const SERVER_ARGUMENTS = /(?:\s-jar|_args\.txt)\b([^\n|;&]*)/g

/** Why the worlds and settings in the usual places may not be the server's. It continues a sentence. */
export function doubtAboutPlaces(server: Launch): string | undefined {
  const option = movingOptionIn(server)
  return (
    option &&
    `the server is started with ${option}, which moves its worlds or settings, and Russet does not follow it`
  )
}

/** An option with which the server takes its worlds or their settings from elsewhere, as far as one can see. */
export function movingOptionIn(launch: Launch): string | undefined {
  const command = launch.command ?? []
  const jar = command.indexOf('-jar')
  // Before a jar, a short option is more likely a shell's, such as `-c`.
  const ofCommand = jar < 0 ? command.filter((word) => word.startsWith('--')) : command.slice(jar)
  const scripts = launchTextOf(launch, {}).replace(/[\\^]\r?\n/g, ' ')
  const ofScripts = [...scripts.matchAll(SERVER_ARGUMENTS)].flatMap(([, rest]) => rest!.split(/[\s"']+/))
  return [...launch.args, ...ofCommand, ...ofScripts].map((word) => OPTION.exec(word)?.[0]).find(Boolean)
}
