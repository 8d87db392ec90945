import type { Arguments, Command } from './commands.ts'
import type { Player } from './player.ts'
import type { Scope, Service } from './services.ts'
import type { Unsubscribe } from './subscription.ts'

export interface Host<Config = unknown> extends Scope {
  readonly config: Config
  /** A folder of this plugin's own, made on first use. */
  readonly dataDir: string
  readonly players: readonly Player[]
  /** Makes a scoped service for each player at join, or a singleton now. */
  provide(service: Service<unknown>): void
  /**
   * Runs once this plugin has taken over. In a reload, `setup` runs while the old plugin is still at work, and
   * this after it has been disposed: the time to open a port, or to read what it saved last.
   */
  onStart(callback: () => unknown): void
  command<const Args extends Arguments>(command: Command<Args>): Unsubscribe
  /** Types one line into the server's console. False if no server is there to hear it. */
  runServerCommand(command: string): boolean
}

export interface Plugin<Config = unknown> {
  name: string
  /** Plugins that must be set up before this one. */
  dependsOn?: string[]
  /** A zod schema for this plugin's `config` in `russet.yml`. */
  config?: { parse(input: unknown): Config }
  setup(host: Host<Config>): void | Promise<void>
}
