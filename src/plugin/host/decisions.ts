import { RussetError } from '../../protocol/errors.ts'
import type { Text } from '../../protocol/text/component.ts'
import type { LoginAttempt, Status, Visitor } from '../../proxy/hooks.ts'
import type { ChunkArea, Events } from '../api/events.ts'
import type { Player } from '../api/player.ts'
import type { EventBus, EventName } from './event-bus.ts'
import type { LoadedPlugin } from './loaded-plugin.ts'

export type PeelPurpose = Events['beforePeel']['purpose']

export interface PeelDecision {
  areas: { dimension: string; area: ChunkArea }[]
  /** Set if there is to be no peel. It continues a sentence: "No peel this time, as …". */
  skipReason?: string
}

/** A player, or someone who is logging in. */
export interface Claimant {
  name: string
  uuid: string | undefined
  isAuthenticated: boolean
  isCheckedByServer?: boolean
}

interface DecisionParts {
  events: EventBus
  plugins(): readonly LoadedPlugin[]
  isOperator(who: Claimant): boolean
  /** Resolves when no plugins are taking over from others. */
  settled(): Promise<void>
}

const CANNOT_CHECK = 'Your login could not be checked. Please try again later.'

/** The events whose outcome Russet acts on. Where a plugin that has a say cannot answer, the answer is no. */
export class Decisions {
  readonly #parts: DecisionParts
  /** The plugin that failed when the server last stopped, perhaps in making a backup. */
  #failedAtStop: string | undefined

  constructor(parts: DecisionParts) {
    this.#parts = parts
  }

  async status(visitor: Visitor, read: () => Status): Promise<Status | undefined> {
    const { events } = this.#parts
    if (!events.has('status')) return undefined
    const event = { ...visitor, status: read() }
    let hasFailed = false
    await events.emit('status', event, {
      onFailure: () => {
        hasFailed = true
      },
    })
    return hasFailed ? undefined : event.status
  }

  preLogin(attempt: Visitor & { name: string }): Promise<Text | undefined> {
    return this.#checkLogin('preLogin', (deny) => ({ ...attempt, deny }))
  }

  login(attempt: LoginAttempt): Promise<Text | undefined> {
    return this.#checkLogin('login', (deny) => ({
      ...attempt,
      isOperator: this.#parts.isOperator(attempt),
      deny,
    }))
  }

  permission(player: Player, permission: string): boolean {
    const event = { player, permission, isGranted: player.isOperator }
    let hasFailed = false
    void this.#parts.events.emit('permission', event, {
      onFailure: () => {
        hasFailed = true
      },
    })
    return !hasFailed && event.isGranted === true
  }

  announce<Name extends EventName>(name: Name, event: Events[Name]): Promise<void> | undefined {
    if (name !== 'serverStopped') return this.#parts.events.emit(name, event)
    const workers = this.#parts.plugins().filter(({ decides }) => decides.has(name))
    const onFailure = (pluginName: string): void => {
      this.#failedAtStop = pluginName
    }
    this.#failedAtStop = undefined
    return this.#parts.events.emit(name, event, { onFailure })?.then(() => {
      // A reload meanwhile has cut their work short.
      this.#failedAtStop ??= workers.find(({ state }) => state === 'unloaded')?.name
    })
  }

  /** Why the worlds may lack a backup. It continues a sentence, like a `skipReason`. */
  get unfinishedWork(): string | undefined {
    const name = this.#failedAtStop ?? switchedOffIn('serverStopped', this.#parts.plugins())
    return name && `the plugin ${name} has not done its work in serverStopped`
  }

  async beforePeel(purpose: PeelPurpose): Promise<PeelDecision> {
    if (purpose === 'peel' && this.unfinishedWork) return { areas: [], skipReason: this.unfinishedWork }
    const decision: PeelDecision = { areas: [] }
    let isOver = false
    const refuseIfLate = (): void => {
      if (isOver)
        throw new RussetError('too-late', 'the peel has begun; await whatever comes before this call')
    }
    const skip = (reason: string): void => {
      refuseIfLate()
      decision.skipReason ??= reason
    }
    const absent = await this.#ask(
      'beforePeel',
      () => ({
        purpose,
        protect(dimension, area) {
          refuseIfLate()
          decision.areas.push({ dimension: String(dimension), area: checkedArea(area) })
        },
        skip: (reason) => skip(`a plugin has called it off: ${reason}`),
      }),
      () => decision.skipReason !== undefined,
    )
    if (absent) skip(`the plugin ${absent} could not say which chunks it protects`)
    isOver = true
    return decision
  }

  async #checkLogin<Name extends 'preLogin' | 'login'>(
    name: Name,
    eventWith: (deny: (reason: Text) => void) => Events[Name],
  ): Promise<Text | undefined> {
    let denial: Text | undefined
    const deny = (reason: Text): void => {
      denial ??= reason || 'You may not join this server.'
    }
    const absent = await this.#ask(
      name,
      () => eventWith(deny),
      () => denial !== undefined,
    )
    return denial ?? (absent === undefined ? undefined : CANNOT_CHECK)
  }

  /** Resolves to the name of a plugin that has a say and could not give it, if there is one. */
  async #ask<Name extends EventName>(
    name: Name,
    eventOf: () => Events[Name],
    isDecided: () => boolean,
  ): Promise<string | undefined> {
    const { events, plugins, settled } = this.#parts
    for (;;) {
      await settled()
      const asked = plugins()
      let failed: string | undefined
      if (events.has(name)) {
        await events.emit(name, eventOf(), {
          isDecided: () => failed !== undefined || isDecided(),
          onFailure: (pluginName) => {
            failed = pluginName
          },
        })
      }
      const absent = failed ?? switchedOffIn(name, asked)
      // A reload while one handler waited has silenced those after it, so their successors are asked.
      if (absent !== undefined || !asked.some(({ state }) => state === 'unloaded')) return absent
    }
  }
}

function switchedOffIn(event: EventName, plugins: readonly LoadedPlugin[]): string | undefined {
  return plugins.find(({ state, decides }) => state === 'off' && decides.has(event))?.name
}

/** A copy, with its corners in order. Anything but numbers would protect nothing, and say nothing. */
function checkedArea({ minX, minZ, maxX, maxZ }: ChunkArea): ChunkArea {
  if ([minX, minZ, maxX, maxZ].some((value) => typeof value !== 'number' || Number.isNaN(value))) {
    throw new RussetError('bad-area', 'an area needs the numbers minX, minZ, maxX and maxZ, in chunks')
  }
  return {
    minX: Math.floor(Math.min(minX, maxX)),
    minZ: Math.floor(Math.min(minZ, maxZ)),
    maxX: Math.floor(Math.max(minX, maxX)),
    maxZ: Math.floor(Math.max(minZ, maxZ)),
  }
}
