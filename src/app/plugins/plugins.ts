import { mkdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { messageOf } from '../../codec/errors.ts'
import type { PeelDecision, PeelPurpose } from '../../plugin/host/decisions.ts'
import type { PluginSource } from '../../plugin/host/loaded-plugin.ts'
import { PluginHost } from '../../plugin/host/plugin-host.ts'
import { stampOf } from '../../server/list-file.ts'
import { type Config, loadConfig } from '../config/load.ts'
import type { PluginEntry } from '../config/plugins-section.ts'
import type { Log } from '../log.ts'
import { unheededClaims } from './claims.ts'
import { operatorCheck } from './operator-check.ts'

const WATCH_INTERVAL = 300
const STRAYS = ['uncaughtException', 'unhandledRejection'] as const

/** The plugins of `russet run`: loads them into the host as `russet.yml` says, and again on request. */
export class Plugins {
  readonly host: PluginHost
  readonly #log: Log
  readonly #onStray = (error: unknown): void => this.host.reportStray(error)
  readonly #config: Config
  /** The files of the last attempt to load, as they were then. */
  readonly #stamps = new Map<string, string>()
  #watch: NodeJS.Timeout | undefined
  #work: Promise<unknown> = Promise.resolve()
  #isClosed = false

  constructor(config: Config, log: Log, runServerCommand: (line: string) => boolean) {
    this.#config = config
    this.#log = log
    this.host = new PluginHost({
      log,
      runServerCommand,
      isOperator: operatorCheck(config, log),
      dataDirOf(name) {
        const dir = join(config.stateDir, 'plugins', name)
        mkdirSync(dir, { recursive: true })
        return dir
      },
    })
  }

  /** Rejects if any plugin fails: running without one might let in anyone, or peel what it protects. */
  async start(): Promise<void> {
    await this.#inTurn(() => this.#load(() => this.#config.plugins))
    if (this.host.plugins.length > 0) this.#log.info(this.describe())
  }

  /** Reads `plugins:` and the plugins' files anew. Resolves to whether the new plugins have taken over. */
  async reload(): Promise<boolean> {
    try {
      await this.#inTurn(() => this.#load(() => loadConfig(this.#config.file, process.env).config.plugins))
      this.#log.info(`The plugins are reloaded. ${this.describe()}`)
      return true
    } catch (error) {
      for (const line of messageOf(error).split('\n')) this.#log.error(line)
      this.#log.error('The reload failed, so the plugins stay as they were')
      return false
    }
  }

  async beforePeel(purpose: PeelPurpose): Promise<PeelDecision> {
    const decision = await this.host.beforePeel(purpose)
    const names = this.host.plugins.map(({ name }) => name)
    const skipReason = unheededClaims(this.#config.stateDir, names)
    return skipReason ? { areas: [], skipReason } : decision
  }

  get unfinishedWork(): string | undefined {
    return this.host.unfinishedWork
  }

  describe(): string {
    const names = this.host.plugins.map(({ name, state }) =>
      state === 'off' ? `${name} (switched off)` : name,
    )
    return `Plugins: ${names.join(', ') || 'none'}`
  }

  /** Strays are still caught afterwards: a plugin may have left something running. */
  async close(): Promise<void> {
    this.#isClosed = true
    clearTimeout(this.#watch)
    await this.#work
    await this.host.close()
  }

  #inTurn(step: () => Promise<void>): Promise<void> {
    const turn = this.#work.then(() => (this.#isClosed ? undefined : step()))
    this.#work = turn.catch(() => {})
    return turn
  }

  async #load(readEntries: () => PluginEntry[]): Promise<void> {
    clearTimeout(this.#watch)
    this.#remember([this.#config.file, ...this.#stamps.keys()])
    try {
      const entries = readEntries()
      await this.host.load(entries.length === 0 ? [] : await this.#readSources(entries))
    } finally {
      if (this.#config.watchPlugins) this.#lookForChanges()
    }
  }

  async #readSources(entries: PluginEntry[]): Promise<PluginSource[]> {
    const { file, stateDir } = this.#config
    // Imported here, so that a Russet with no plugins does without the compiler.
    const [{ Modules }, { readSources }] = await Promise.all([import('./modules.ts'), import('./sources.ts')])
    for (const stray of STRAYS) process.off(stray, this.#onStray).on(stray, this.#onStray)
    const modules = new Modules(dirname(file), join(stateDir, 'cache'))
    try {
      return await readSources(entries, dirname(file), modules)
    } finally {
      this.#remember([...modules.files].filter((it) => !this.#stamps.has(it)))
    }
  }

  #remember(files: string[]): void {
    for (const file of files) this.#stamps.set(file, stampOf(file))
  }

  /** By polling, which also works through a container's mount and with editors that replace the file. */
  #lookForChanges(seenLast = ''): void {
    if (this.#isClosed) return
    this.#watch = setTimeout(() => {
      const seen = [...this.#stamps.keys()].map(stampOf).join()
      // Only once the files have come to rest: half a russet.yml may lack the plugin that guards the door.
      if (seen === seenLast && seen !== [...this.#stamps.values()].join()) void this.reload()
      else this.#lookForChanges(seen)
    }, WATCH_INTERVAL)
  }
}
