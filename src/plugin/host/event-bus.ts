import { RussetError } from '../../protocol/errors.ts'
import type { EventOptions, Events } from '../api/events.ts'
import type { Unsubscribe } from '../api/subscription.ts'
import { rankOf } from '../handler-order.ts'
import type { Owner } from '../owner.ts'
import { timed } from '../stopwatch.ts'
import { checkDelay, isThenable, within } from './patience.ts'

export type EventName = keyof Events

export interface EventOwner extends Owner {
  /** Logs a failure without holding it against the plugin. */
  logFailure(during: string, error: unknown): void
}

interface Listener {
  readonly owner: EventOwner
  readonly handler: (event: never) => unknown
  readonly rank: number
  readonly isMonitor: boolean
  readonly timeout: number
  readonly hearsEveryone: boolean
  isSubscribed: boolean
}

interface EmitOptions {
  /** For a decision that must not be taken without a handler: told whose handler failed. */
  onFailure?(pluginName: string): void
  /** Asked before each handler but the monitors. */
  isDecided?(): boolean
  /** Called before each handler but the monitors. Its result undoes the changes of one that fails. */
  checkpoint?(): () => void
}

/** The default for an async handler of each event, in milliseconds. */
const TIMEOUTS: Record<EventName, number> = {
  status: 2000,
  preLogin: 5000,
  login: 5000,
  join: 5000,
  leave: 5000,
  stateChange: 5000,
  clientReset: 5000,
  pluginMessage: 2000,
  permission: 0,
  serverStarting: 30_000,
  serverReady: 30_000,
  serverStopping: 30_000,
  // The time for a backup.
  serverStopped: 1_800_000,
  beforePeel: 30_000,
  afterPeel: 30_000,
  consoleLine: 5000,
}

export class EventBus {
  /** Each list is replaced and never changed, so that a handler may subscribe and unsubscribe. */
  readonly #listeners = new Map<EventName, readonly Listener[]>()
  readonly #onInterest: (name: EventName, isWanted: boolean) => void

  /** `onInterest` is told of an event's first listener, and of the end of its last. */
  constructor(onInterest: (name: EventName, isWanted: boolean) => void) {
    this.#onInterest = onInterest
  }

  has(name: EventName): boolean {
    return this.#listeners.has(name)
  }

  on(name: EventName, handler: Listener['handler'], owner: EventOwner, options: EventOptions): Unsubscribe {
    checkEventName(name)
    const listener: Listener = {
      owner,
      handler,
      rank: rankOf(handler, options.order),
      isMonitor: options.order === 'monitor',
      timeout: checkDelay(options.timeout ?? TIMEOUTS[name]),
      hearsEveryone: owner.player === undefined || options.allPlayers === true,
      isSubscribed: true,
    }
    this.#update(name, (listeners) => [...listeners, listener].sort((a, b) => a.rank - b.rank))
    return () => {
      listener.isSubscribed = false
      this.#update(name, (listeners) => listeners.filter((other) => other !== listener))
    }
  }

  /** Runs the handlers one after the other. It never rejects, and makes no promise unless a handler does. */
  emit<Name extends EventName>(
    name: Name,
    event: Events[Name],
    options: EmitOptions = {},
  ): Promise<void> | undefined {
    const listeners = this.#listeners.get(name) ?? []
    const runFrom = (start: number): Promise<void> | undefined => {
      for (let index = start; index < listeners.length; index++) {
        const waiting = call(listeners[index]!, name, event, options)
        if (waiting) return waiting.then(() => runFrom(index + 1))
      }
      return undefined
    }
    return runFrom(0)
  }

  #update(name: EventName, change: (listeners: readonly Listener[]) => Listener[]): void {
    const wasWanted = this.has(name)
    const listeners = change(this.#listeners.get(name) ?? [])
    if (listeners.length > 0) this.#listeners.set(name, listeners)
    else this.#listeners.delete(name)
    if (this.has(name) !== wasWanted) this.#onInterest(name, !wasWanted)
  }
}

function call(
  listener: Listener,
  name: EventName,
  event: object,
  { onFailure, isDecided, checkpoint }: EmitOptions,
): Promise<void> | undefined {
  const { owner, handler, isMonitor, timeout } = listener
  if (!listener.isSubscribed || !owner.isActive || !hears(listener, event)) return undefined
  if (!isMonitor && isDecided?.()) return undefined
  const undo = isMonitor ? undefined : checkpoint?.()
  const fail = (error: unknown): undefined => {
    undo?.()
    if (isMonitor || !onFailure) return void owner.reportFailure(`the event ${name}`, error)
    // Switching such a plugin off would turn a passing fault, or one that a visitor can provoke, into a lasting one.
    owner.logFailure(`the event ${name}`, error)
    return void onFailure(owner.pluginName)
  }
  try {
    const result = timed(owner.stopwatch, () => handler((isMonitor ? readOnlyCopy(event) : event) as never))
    if (!isThenable(result)) return undefined
    if (name !== 'permission') return within(timeout, result).catch(fail)
    result.then(undefined, () => {})
    return fail(new RussetError('async-handler', 'a handler of this event must be synchronous'))
  } catch (error) {
    return fail(error)
  }
}

function hears({ owner, hearsEveryone }: Listener, event: object): boolean {
  if (hearsEveryone) return true
  // An event with an address is about a visitor who is not yet a player.
  return 'player' in event ? event.player === owner.player : !('address' in event)
}

function readOnlyCopy(event: object): object {
  const refuse = (): never => {
    throw new RussetError('monitor-cannot-change', 'a monitor cannot change anything; use the order "last"')
  }
  const copyOf = (key: string, value: unknown): unknown => {
    if (typeof value === 'function') return refuse
    if (Buffer.isBuffer(value)) return Buffer.from(value)
    return key === 'status' ? structuredClone(value) : value
  }
  return Object.freeze(Object.fromEntries(Object.entries(event).map(([key, it]) => [key, copyOf(key, it)])))
}

function checkEventName(name: string): void {
  const known = Object.keys(TIMEOUTS)
  if (!known.includes(name))
    throw new RussetError('unknown-event', `there is no event "${name}"; there are ${known.join(', ')}`)
}
