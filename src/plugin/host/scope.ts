import type { PacketSubscriber } from '../api/packets.ts'
import type { Scope } from '../api/services.ts'
import type { Unsubscribe } from '../api/subscription.ts'
import type { Owner } from '../owner.ts'
import type { EventBus } from './event-bus.ts'
import type { Lifetime } from './lifetime.ts'
import { checkDelay } from './patience.ts'

export interface Buses {
  events: EventBus
  packets: { subscriberFor(owner: Owner, track: (unsubscribe: Unsubscribe) => Unsubscribe): PacketSubscriber }
}

/** What a plugin sees of a lifetime. */
export function createScope(lifetime: Lifetime, { events, packets }: Buses, get: Scope['get']): Scope {
  const { plugin, player } = lifetime
  const subscriber = packets.subscriberFor(lifetime, (unsubscribe) => lifetime.track(unsubscribe))
  return {
    ...(player && { player }),
    log: plugin.log,
    get,
    onServerbound: subscriber.onServerbound,
    onClientbound: subscriber.onClientbound,
    onPacket: (handler, options) => subscriber.onPacket(handler, options),
    on(name, handler, options = {}) {
      const unsubscribe = events.on(name, handler, lifetime, options)
      if (options.order !== 'monitor') plugin.decides.add(name)
      return lifetime.track(unsubscribe)
    },
    setTimeout(callback, milliseconds) {
      const timer = setTimeout(() => {
        end()
        lifetime.run('a timer', callback)
      }, checkDelay(milliseconds))
      const end = lifetime.track(() => clearTimeout(timer))
      return end
    },
    setInterval(callback, milliseconds) {
      const timer = setInterval(() => lifetime.run('a timer', callback), checkDelay(milliseconds))
      return lifetime.track(() => clearInterval(timer))
    },
    onDispose: (callback) => lifetime.onDispose(callback),
  }
}
