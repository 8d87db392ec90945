import type { Player } from './api/player.ts'
import type { Stopwatch } from './stopwatch.ts'

/** On whose behalf a handler runs: a plugin, or one of its services. */
export interface Owner {
  readonly pluginName: string
  /** Set in a player's scope. */
  readonly player: Player | undefined
  /** False while the plugin is being set up by a reload that may yet fail, and once it is disposed. */
  readonly isActive: boolean
  /** Russet's own handlers are not timed. */
  readonly stopwatch?: Stopwatch
  /** Logs a handler's failure under the plugin's name, and switches off a plugin that keeps failing. */
  reportFailure(during: string, error: unknown): void
}
